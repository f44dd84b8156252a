package store

import (
	"cmp"
	"context"
	"errors"
	"strconv"

	"github.com/redis/go-redis/v9"

	"github.com/waybill-planner/waybill/services/internal/state"
)

// A Redis that is full may evict single keys, and a region without one of its tables could pass for
// a sound one. So each write also counts, in this hash, the entries that every table should have.
const census state.Table = "census"

// ErrIncomplete says that Redis has lost some of a region's keys.
var ErrIncomplete = errors.New("some of the region's keys are missing, as after an eviction")

func agrees(counted string, size int) bool { return cmp.Or(counted, "0") == strconv.Itoa(size) }

// loadWhole reads tables at one instant, unless entries of theirs are missing.
func (s *Store) loadWhole(ctx context.Context, region string, names ...state.Table) (state.Tables, error) {
	tables, err := s.load(ctx, region, append([]state.Table{census}, names...)...)
	if redis.HasErrorPrefix(err, "WRONGTYPE") { // someone else has written over a key
		return nil, ErrIncomplete
	} else if err != nil {
		return nil, err
	}
	for _, name := range names {
		if !agrees(string(tables[census][string(name)]), len(tables[name])) {
			return nil, ErrIncomplete
		}
	}
	delete(tables, census)
	return tables, nil
}
