package store

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/redis/go-redis/v9"

	"github.com/waybill-planner/waybill/services/internal/state"
)

// overtaken is a set of notes to a region's owner, each about a record that it should write again.
const overtaken state.Table = "overtaken"

// Epoch returns that of a region's newest lease, or 0 if Redis knows of none.
func (s *Store) Epoch(ctx context.Context, region string) (int64, error) {
	held, err := s.client.Get(ctx, s.key(region, fence)).Result()
	if errors.Is(err, redis.Nil) {
		return 0, nil
	}
	text, _, _ := strings.Cut(held, ":")
	epoch, _ := strconv.ParseInt(text, 10, 64) // a damaged fence is as good as none
	return epoch, err
}

// NoteOvertaken leaves notes for a region's owner.
func (s *Store) NoteOvertaken(ctx context.Context, region string, notes []string) error {
	return s.client.SAdd(ctx, s.key(region, overtaken), notes).Err()
}

// Overtaken returns some of the notes that are left for the region.
func (l *Lease) Overtaken(ctx context.Context) ([]string, error) {
	const most = 10_000
	return l.store.client.SRandMemberN(ctx, l.store.key(l.region, overtaken), most).Result()
}

// Rewritten removes notes.
func (l *Lease) Rewritten(ctx context.Context, notes []string) error {
	return l.store.client.SRem(ctx, l.store.key(l.region, overtaken), notes).Err()
}
