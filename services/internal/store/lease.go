package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cenkalti/backoff/v4"
	"github.com/redis/go-redis/v9"

	"github.com/waybill-planner/waybill/services/internal/state"
)

// ErrLeaseLost says that a region has a newer owner, or that Redis has lost some of its writes.
// Either way the holder's picture of what is stored is wrong.
var ErrLeaseLost = errors.New("the region has a newer owner, or Redis has lost its state")

// Lease is the right to write one region. It is not safe for concurrent use.
//
// Its fence in Redis is "<epoch>:<writes so far>". Counting the writes also shows when Redis has
// been rolled back within one epoch.
type Lease struct {
	store  *Store
	region string
	epoch  int64
	writes int64
	// counted says that the region has a census. Were it lost with some tables, a write would begin
	// a new one that agrees with what is left.
	counted bool
}

const fence state.Table = "fence"

var claimScript = redis.NewScript(`
local fence = redis.pcall('GET', KEYS[1])
local held = type(fence) == 'string' and tonumber(string.match(fence, '^%d+') or '0') or 0
local epoch = math.max(held + 1, tonumber(ARGV[1]))
redis.call('SET', KEYS[1], epoch .. ':0')
return epoch
`)

// Claim ends every earlier lease of a region. The new epoch is higher than theirs, and at least least.
func (s *Store) Claim(ctx context.Context, region string, least int64) (*Lease, error) {
	epoch, err := claimScript.Run(ctx, s.client, []string{s.key(region, fence)}, least).Int64()
	if err == nil {
		err = s.client.SAdd(ctx, s.regionsKey(), region).Err()
	}
	if err != nil {
		return nil, fmt.Errorf("claiming region %q in Redis: %w", region, err)
	}
	return &Lease{store: s, region: region, epoch: epoch}, nil
}

// Epoch returns the lease's epoch.
func (l *Lease) Epoch() int64 { return l.epoch }

func (l *Lease) token(writes int64) string { return fmt.Sprintf("%d:%d", l.epoch, writes) }

// Load reads all that is stored of the region. It fails with ErrIncomplete if some of that is lost.
func (l *Lease) Load(ctx context.Context) (state.Tables, error) {
	tables, err := l.store.loadWhole(ctx, l.region, state.All()...)
	l.counted = l.counted || len(tables[state.View]) > 0
	return tables, err
}

// Check returns ErrLeaseLost if a write would, or if Redis has lost some of the region's entries.
func (l *Lease) Check(ctx context.Context) error {
	var held *redis.StringCmd
	var counts *redis.MapStringStringCmd
	sizes := map[state.Table]*redis.IntCmd{}
	_, err := l.store.client.TxPipelined(ctx, func(pipe redis.Pipeliner) error {
		held, counts = pipe.Get(ctx, l.store.key(l.region, fence)), pipe.HGetAll(ctx, l.store.key(l.region, census))
		for _, table := range state.All() {
			sizes[table] = pipe.HLen(ctx, l.store.key(l.region, table))
		}
		return nil
	})
	if err != nil && !errors.Is(err, redis.Nil) {
		return err
	}
	if held.Val() != l.token(l.writes) || l.counted && len(counts.Val()) == 0 {
		return ErrLeaseLost
	}
	for table, size := range sizes {
		if !agrees(counts.Val()[string(table)], int(size.Val())) {
			return ErrLeaseLost
		}
	}
	return l.store.client.SAdd(ctx, l.store.regionsKey(), l.region).Err() // that key can be evicted too
}

// writeScript takes the fence as it must be and as it will be, whether the census must exist, and
// then commands, each as its name, the index of its key, a count, and that many arguments. If the fence
// has already moved on, this is a retry whose first reply was lost. The second key is the census.
var writeScript = redis.NewScript(`
local held = redis.call('GET', KEYS[1])
if held == ARGV[2] then return 1 end
if held ~= ARGV[1] or ARGV[3] == '1' and redis.call('EXISTS', KEYS[2]) == 0 then return 0 end
local i = 4
while i <= #ARGV do
  local last = i + 2 + tonumber(ARGV[i + 2])
  local key = KEYS[tonumber(ARGV[i + 1])]
  local count = redis.call(ARGV[i], key, unpack(ARGV, i + 3, last))
  if count > 0 and ARGV[i] ~= 'DEL' then
    redis.call('HINCRBY', KEYS[2], string.match(key, '[^:]*$'), ARGV[i] == 'HSET' and count or -count)
  end
  i = last + 1
end
redis.call('HSETNX', KEYS[2], 'view', 0)
redis.call('SET', KEYS[1], ARGV[2])
return 1
`)

// Write makes the changes atomically. It retries for some seconds; after an error the lease is of
// no further use.
func (l *Lease) Write(ctx context.Context, changes []state.Change) error {
	return l.run(ctx, l.newBatch(l.counted).change(changes))
}

// Show is Write, and then wakes those who watch the region.
func (l *Lease) Show(ctx context.Context, changes []state.Change) error {
	if err := l.Write(ctx, changes); err != nil {
		return err
	}
	l.store.announce(ctx, l.region)
	return nil
}

// Replace is Show for a region's whole state.
func (l *Lease) Replace(ctx context.Context, tables state.Tables) error {
	b := l.newBatch(false)
	b.add("DEL", census, nil)
	for _, table := range state.All() {
		b.add("DEL", table, nil)
		var fields []any
		for key, value := range tables[table] {
			fields = append(fields, key, []byte(value))
		}
		b.addAll("HSET", table, fields)
	}
	if err := l.run(ctx, b); err != nil {
		return err
	}
	l.store.announce(ctx, l.region)
	return nil
}

func (l *Lease) run(ctx context.Context, b *batch) error {
	keys := make([]string, len(b.tables))
	for i, table := range b.tables {
		keys[i] = l.store.key(l.region, table)
	}
	patience := backoff.NewExponentialBackOff(
		backoff.WithInitialInterval(20*time.Millisecond), backoff.WithMaxInterval(time.Second), backoff.WithMaxElapsedTime(5*time.Second))
	written, err := backoff.RetryWithData(func() (bool, error) {
		return writeScript.Run(ctx, l.store.client, keys, b.args...).Bool()
	}, backoff.WithContext(patience, ctx))
	switch {
	case err != nil:
		return fmt.Errorf("writing region %q to Redis: %w", l.region, err)
	case !written:
		return ErrLeaseLost
	}
	l.writes, l.counted = l.writes+1, true
	return nil
}

// batch is the keys and arguments of one call of writeScript.
type batch struct {
	tables []state.Table
	args   []any
}

func (l *Lease) newBatch(needsCensus bool) *batch {
	return &batch{[]state.Table{fence, census}, []any{l.token(l.writes), l.token(l.writes + 1), needsCensus}}
}

// change adds at most two commands a table, which is far quicker than one a change.
func (b *batch) change(changes []state.Change) *batch {
	type entry struct {
		table state.Table
		key   string
	}
	final := make(map[entry]bool, len(changes))
	set, deleted := map[state.Table][]any{}, map[state.Table][]any{}
	for _, c := range slices.Backward(changes) {
		switch e := (entry{c.Table, c.Key}); {
		case final[e]:
		case c.Value == nil:
			final[e], deleted[c.Table] = true, append(deleted[c.Table], c.Key)
		default:
			final[e], set[c.Table] = true, append(set[c.Table], c.Key, []byte(c.Value))
		}
	}
	for _, table := range state.All() {
		b.addAll("HSET", table, set[table])
		b.addAll("HDEL", table, deleted[table])
	}
	return b
}

func (b *batch) addAll(command string, table state.Table, args []any) {
	const most = 2000 // Lua's stack bounds what unpack can return
	for chunk := range slices.Chunk(args, most) {
		b.add(command, table, chunk)
	}
}

func (b *batch) add(command string, table state.Table, args []any) {
	if !slices.Contains(b.tables, table) {
		b.tables = append(b.tables, table)
	}
	b.args = append(append(b.args, command, slices.Index(b.tables, table)+1, len(args)), args...)
}
