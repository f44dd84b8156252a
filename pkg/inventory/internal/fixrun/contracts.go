package fixrun

import (
	"github.com/waybill-planner/waybill/pkg/inventory/internal/mip"
	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

// step is one of a tariff on a day.
type step struct{ day, carrier, tariff, step int }

// steps returns those of some days.
func (r *run) steps(days ...int) (steps []step) {
	for _, t := range days {
		for c, deal := range r.Days[t].Deals {
			for i, tariff := range deal.Tariffs {
				for l := range tariff.Paid {
					steps = append(steps, step{t, c, i, l})
				}
			}
		}
	}
	return steps
}

func (r *run) allSteps() (steps []step) {
	for t := range r.Days {
		steps = append(steps, r.steps(t)...)
	}
	return steps
}

func (r *run) tariff(s step) mip.Tariff { return r.Days[s.day].Deals[s.carrier].Tariffs[s.tariff] }

// carried returns the units that reach a step.
func (r *run) carried(s step) float64 {
	if s.tariff >= len(r.Days[s.day].Deals[s.carrier].Tariffs) { // the day is outside the contract's term
		return 0
	}
	return mip.Total(r.tariff(s).Pickups).Of(r.values) - r.tariff(s).Below(s.step)
}

func (r *run) pay(s step, paid bool) { r.fix(r.tariff(s).Paid[s.step], paid) }

func (r *run) dropUnusedSteps() {
	for _, s := range r.allSteps() {
		if r.carried(s) < 1-epsilon {
			r.pay(s, false)
		}
	}
}

// contract settles a day's steps, the largest fraction first, and then who is served by which carrier.
func (r *run) contract(day *mip.Day) error {
	for {
		largest := mip.None
		for _, deal := range day.Deals {
			for _, tariff := range deal.Tariffs {
				for _, v := range tariff.Paid {
					if r.fractional(v) && (largest == mip.None || r.values[v] > r.values[largest]) {
						largest = v
					}
				}
			}
		}
		if largest == mip.None {
			break
		}
		r.fix(largest, true)
		if err := r.solve(); err != nil {
			return err
		}
	}
	r.chooseCalls(day)
	for _, v := range day.Contracts() {
		if least, most := r.Limits(v); least < most {
			r.fix(v, r.values[v] > 0.5)
		}
	}
	return nil
}

// chooseCalls gives each retailer to the carrier that brings it most, unless that has been decided.
func (r *run) chooseCalls(day *mip.Day) {
	brought, chosen := map[int]float64{}, map[int]int{}
	for c, deal := range day.Deals {
		for _, call := range deal.Calls {
			if units := mip.Total(call.Deliveries).Of(r.values); units > max(brought[call.Place], 100*network.Dust) {
				brought[call.Place], chosen[call.Place] = units, c
			}
		}
	}
	for c, deal := range day.Deals {
		for _, call := range deal.Calls {
			if least, most := r.Limits(call.Made); least < most {
				r.fix(call.Made, brought[call.Place] > 0 && chosen[call.Place] == c)
			}
		}
	}
}
