package fixrun

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/finish"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// improver plans again with one choice changed, and keeps what earns more. The third phase, which removes
// empty stops, ends each trial: it is cheap, and gains more than most trials differ by.
type improver struct {
	ctx      context.Context // which lasts longer than a run's
	free     *mip.Model      // with nothing fixed
	best     *run
	schedule network.Schedule
}

func (i *improver) improve(first *run) error {
	if _, err := i.offer(first); err != nil {
		return err
	}
	for _, phase := range [...]func() error{i.mergePickups, i.dropPurchases, i.switchRentals} {
		if err := phase(); err != nil {
			return err
		}
	}
	return nil
}

func (i *improver) offer(r *run) (taken bool, err error) {
	s, err := finish.Trim(i.ctx, r.solver, r.n, r.Schedule(r.values, r.n.Days))
	if taken = mip.Profit(r.n, s) > mip.Profit(r.n, i.schedule)+negligible; taken {
		i.best, i.schedule = r, s
	}
	return taken, err
}

// trial returns a run that keeps the best one's steps, and all else of its first days.
func (i *improver) trial(days int) *run {
	r := *i.best
	r.Model, r.stale = i.free.Clone(), true
	for _, s := range r.allSteps() {
		r.pay(s, i.paid(s))
	}
	for _, day := range r.Days[:days] {
		r.keepCalls(day)
		for _, f := range day.Fleets {
			r.freeze(f)
		}
	}
	return &r
}

func (r *run) keepCalls(day *mip.Day) {
	for _, deal := range day.Deals {
		for _, call := range deal.Calls {
			r.fix(call.Made, r.values[call.Made] > 0.5)
		}
	}
}

func (i *improver) paid(s step) bool { return i.best.carried(s) > negligible }

func (i *improver) try(r *run, from int) (taken bool, err error) {
	switch err := r.construct(from, mip.Profit(r.n, i.schedule)); {
	case errors.Is(err, errStuck):
		return false, nil
	case err != nil:
		return false, err
	}
	return i.offer(r)
}

// mergePickups is the first phase. Where a step is paid on two days running, the carrier may collect all on
// the first and hold it.
func (i *improver) mergePickups() error {
	steps := i.best.allSteps()
	slices.Reverse(steps)
	return i.drop(steps, true, func(s step) bool { return s.day > 0 && i.paid(step{s.day - 1, s.carrier, s.tariff, s.step}) })
}

// dropPurchases is the second phase, in which trucks may take over a carrier's retailers.
func (i *improver) dropPurchases() error {
	return i.drop(i.best.allSteps(), false, func(step) bool { return true })
}

// drop tries once to do without each paid step that is eligible, and looks at them all again after a gain.
func (i *improver) drop(steps []step, sameCalls bool, eligible func(step) bool) error {
	for {
		next := slices.IndexFunc(steps, func(s step) bool { return i.paid(s) && eligible(s) })
		if next < 0 {
			return nil
		}
		r := i.trial(0)
		r.pay(steps[next], false)
		for _, day := range r.Days {
			if sameCalls {
				r.keepCalls(day)
			}
		}
		if _, err := i.try(r, 0); err != nil {
			return err
		}
		steps = slices.Delete(steps, next, next+1)
	}
}

// switchRentals tries each day without each of its rentals, and with the cheapest other one of each level.
// Construction rents only against that day's shortage, even at a loss, and never to stock up.
func (i *improver) switchRentals() error {
	n := i.best.n
	for t, day := range i.free.Days {
		fleets := slices.SortedStableFunc(slices.Values(day.Fleets), func(a, b *mip.Fleet) int {
			return cmp.Compare(finish.Fee(i.best.truck(a), t), finish.Fee(i.best.truck(b), t))
		})
		added := map[bool]bool{} // by level
		for _, f := range fleets {
			k, driving := f.Trucks[0], i.driving(t)
			if !n.Trucks[k].Rental || !driving[k] && added[n.Trucks[k].Upper] {
				continue
			}
			r := i.trial(t)
			r.rentals = driving
			if r.rentals[k] = !driving[k]; r.rentals[k] {
				added[n.Trucks[k].Upper] = true
				r.fix(day.Hired[k], true)
			}
			if _, err := i.try(r, t); err != nil {
				return err
			}
		}
	}
	return nil
}

func (i *improver) driving(t int) map[int]bool {
	driving := map[int]bool{}
	for _, tour := range i.schedule[t].Tours {
		driving[tour.Truck] = true
	}
	return driving
}
