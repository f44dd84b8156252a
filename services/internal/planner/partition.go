package planner

import (
	"context"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// partition is one attempt at running the regions of one log partition.
type partition struct {
	*Planner
	share *kafka.Share // its From follows the commits
	shelf *shelf
	// orphaned is the offset before which the log has records of regions whose checkpoints are lost.
	orphaned int64

	mu    sync.Mutex // guards the rest against commit; only the reading goroutine writes it
	feeds map[string]*feed
	next  int64 // the offset after the last record handed to an owner
}

// feed is what a partition has handed to one owner.
type feed struct {
	*owner
	last  int64 // the offset of the last record
	floor int64 // a checkpoint covers the region's records before this one
}

func newPartition(p *Planner, share *kafka.Share) *partition {
	return &partition{Planner: p, share: share, shelf: newShelf(p.cluster, share.Partition), feeds: map[string]*feed{}}
}

// run returns at the first fault. It calls started once the regions show all that was in the log.
func (p *partition) run(ctx context.Context, started func()) error {
	if err := p.catchUp(ctx); err != nil {
		return err
	}
	for _, f := range p.feeds {
		if err := f.repair(ctx); err != nil {
			return err
		}
	}
	started()

	group, ctx := errgroup.WithContext(ctx)
	start := func(o *owner) { group.Go(func() error { return o.run(ctx) }) }
	for _, f := range p.feeds {
		start(f.owner)
	}
	from := p.next
	group.Go(func() error {
		return p.read(ctx, from, kafka.Follow, start, func(o *owner, entries []dispatch.Entry) error { return o.enqueue(ctx, entries) })
	})
	group.Go(func() error {
		for ticker := time.Tick(5 * time.Second); ; p.commit() {
			select {
			case <-ticker:
			case <-ctx.Done():
				return nil
			}
		}
	})
	err := group.Wait()
	p.commit() // the owners have left checkpoints
	return err
}

// catchUp takes over the known regions and folds the log to its end. It plans nothing, since every
// version but the last would be out of date.
func (p *partition) catchUp(ctx context.Context) error {
	if err := p.shelf.refresh(ctx); err != nil {
		return err
	}
	regions := p.shelf.regions()
	owners, err := p.takeOver(ctx, regions, 0)
	if err != nil {
		return err
	}
	first, end, err := p.cluster.Bounds(ctx, p.cluster.Topics.Log, p.share.Partition)
	if err != nil {
		return err
	}
	p.next = p.share.From
	if len(regions) == 0 && p.next > first {
		p.log.Warn("no checkpoints, so rebuilding from the start of the log", "partition", p.share.Partition)
		if err := p.share.Commit(first); err != nil {
			return err
		}
		p.next, p.share.From = first, first
	}
	if len(regions) == 0 {
		p.orphaned = end
	}
	for _, o := range owners {
		p.feeds[o.name] = &feed{owner: o, last: -1}
		// A replaced owner may have written an old checkpoint over a newer one.
		if o.region.Behind() {
			p.next = min(p.next, max(o.region.Offset()+1, first))
		}
	}
	return p.read(ctx, p.next, end, func(*owner) {}, (*owner).fold)
}

// read hands records to their regions' owners, and takes over each region that is new.
func (p *partition) read(ctx context.Context, from, end int64, start func(*owner), hand func(*owner, []dispatch.Entry) error) error {
	return p.cluster.Read(ctx, p.cluster.Topics.Log, p.share.Partition, from, end, func(records []kafka.Record) error {
		batches, newcomers := p.sort(ctx, records)
		if len(newcomers) > 0 {
			owners, err := p.takeOverNew(ctx, newcomers, records[0].Offset < p.orphaned)
			if err != nil {
				return err
			}
			for _, o := range owners {
				p.locked(func() { p.feeds[o.name] = &feed{owner: o, last: -1} })
				start(o)
			}
		}
		for region, entries := range batches {
			f := p.feeds[region]
			p.locked(func() {
				if f.covered.Load() >= f.last {
					f.floor = entries[0].Offset
				}
				f.last = entries[len(entries)-1].Offset
			})
			if err := hand(f.owner, entries); err != nil {
				return err
			}
		}
		p.locked(func() { p.next = records[len(records)-1].Offset + 1 })
		return nil
	})
}

// sort groups records by region, and lists the regions that have no owner yet.
func (p *partition) sort(ctx context.Context, records []kafka.Record) (batches map[string][]dispatch.Entry, newcomers []string) {
	batches = map[string][]dispatch.Entry{}
	for _, record := range records {
		region := string(record.Key)
		if p.feeds[region] == nil && batches[region] == nil {
			if !p.belongs(ctx, record.Key) {
				p.log.Warn("skipping a log record that Waybill did not write; send events to an input topic",
					"partition", record.Partition, "offset", record.Offset)
				continue
			}
			newcomers = append(newcomers, region)
		}
		batches[region] = append(batches[region], dispatch.Entry{Partition: record.Partition, Offset: record.Offset, Value: record.Value})
	}
	return batches, newcomers
}

func (p *partition) locked(do func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	do()
}

// commit moves the group's offset up to the first record that no checkpoint covers.
func (p *partition) commit() {
	var safe int64
	p.locked(func() {
		safe = p.next
		for _, f := range p.feeds {
			if covered := f.covered.Load(); covered < f.last {
				safe = min(safe, max(f.floor, covered+1))
			}
		}
	})
	// A commit that fails only makes the next takeover read more.
	if safe > p.share.From && p.share.Commit(safe) == nil {
		p.share.From = safe
	}
}
