package planner

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// Routes and statuses are compacted, so whichever record comes last is the one that lasts. Nothing
// stops a replaced owner's write, or one that a network has held up, from coming after newer ones.
// So the planners read both topics in a group of their own, and leave a note in Redis about each
// record that may be late. The region's owner then writes that key again.

// stampHeader has the epoch and version of a route or status, as in "3:43". Tombstones have it too.
const stampHeader = "waybill-stamp"

type stamp struct{ epoch, version int64 }

func (s stamp) headers() map[string]string {
	return map[string]string{stampHeader: fmt.Sprintf("%d:%d", s.epoch, s.version)}
}

func stampOf(record kafka.Record) (s stamp, ok bool) {
	epoch, version, _ := strings.Cut(record.Headers[stampHeader], ":")
	s.epoch, _ = strconv.ParseInt(epoch, 10, 64)
	s.version, _ = strconv.ParseInt(version, 10, 64)
	return s, s.epoch > 0
}

func (s stamp) before(other stamp) bool {
	return cmp.Or(cmp.Compare(s.epoch, other.epoch), cmp.Compare(s.version, other.version)) < 0
}

func (p *Planner) sweep(ctx context.Context, shares []kafka.Share) error {
	group, ctx := errgroup.WithContext(ctx)
	for _, share := range shares {
		group.Go(func() error { return p.sweepShare(ctx, share) })
	}
	<-ctx.Done()
	return group.Wait()
}

func (p *Planner) sweepShare(ctx context.Context, share kafka.Share) error {
	const pause, commitEvery, manyRecords = time.Second, 10 * time.Second, 1000
	newest, next, committed := map[string]stamp{}, share.From, time.Now()
	// A commit that fails only has some keys written once more.
	defer func() {
		if next > share.From {
			_ = share.Commit(next)
		}
	}()
	return p.cluster.Read(ctx, share.Topic, share.Partition, next, kafka.Follow, func(records []kafka.Record) error {
		for err := p.noteLate(ctx, records, newest); err != nil; err = p.noteLate(ctx, records, newest) {
			if !sleep(ctx, pause) { // the owners report that Redis is gone
				return ctx.Err()
			}
		}
		if next = records[len(records)-1].Offset + 1; time.Since(committed) > commitEvery {
			_, committed = share.Commit(next), time.Now()
		}
		if len(records) < manyRecords {
			sleep(ctx, pause) // a fetch for every version would compete with the answers
		}
		return nil
	})
}

// noteLate finds the records that are of a past epoch, or older than one before them.
func (p *Planner) noteLate(ctx context.Context, records []kafka.Record, newest map[string]stamp) (err error) {
	epochs, late := map[string]int64{}, map[string][]string{}
	for _, record := range records {
		region, id, named := dispatch.SplitKey(string(record.Key))
		s, stamped := stampOf(record)
		if !named || !stamped {
			continue
		}
		if _, asked := epochs[region]; !asked {
			if epochs[region], err = p.store.Epoch(ctx, region); err != nil {
				return err
			}
		}
		if s.epoch == epochs[region] && !s.before(newest[region]) {
			newest[region] = s
			continue
		}
		// The offset keeps this note apart from one that the owner is about to remove.
		late[region] = append(late[region], fmt.Sprintf("%s %d %s", record.Topic, record.Offset, id))
	}
	for region, notes := range late {
		if err := p.store.NoteOvertaken(ctx, region, notes); err != nil {
			return err
		}
	}
	return nil
}

// rewrite publishes once more the routes and statuses that there are notes about.
func (o *owner) rewrite(ctx context.Context) error {
	notes, err := o.lease.Overtaken(ctx)
	if err != nil || len(notes) == 0 {
		return nil // they keep until Redis answers
	}
	var messages []dispatch.Message
	done := map[[2]string]bool{}
	for _, note := range notes {
		topic, rest, _ := strings.Cut(note, " ")
		_, id, _ := strings.Cut(rest, " ")
		stream := dispatch.Orders
		if topic == o.cluster.Topics.Routes {
			stream = dispatch.Routes
		}
		if key := [2]string{topic, id}; !done[key] {
			done[key] = true
			if message, known := o.region.Resend(stream, model.ID(id)); known {
				messages = append(messages, message)
			}
		}
	}
	if _, err := o.publish(ctx, messages); err != nil {
		return err
	}
	_ = o.lease.Rewritten(ctx, notes) // or else they are written again
	return nil
}
