package inventory

import (
	"cmp"

	"github.com/waybill-planner/waybill/pkg/model"
)

type role string

const (
	anInput   role = "inputs"
	aProduct  role = "products"
	aPlant    role = "plants"
	aSite     role = "sites"
	aRetailer role = "retailers"
)

type pair [2]model.ID

// index finds the rows of a valid problem.
type index struct {
	*Problem
	goods, places map[model.ID]role
	vehicles      map[model.ID]*Vehicle // by the id of a row
	trucks        map[model.ID]*Vehicle // by that of a single one
	contracts     map[model.ID]*Contract
	locations     map[model.ID]model.Place
	travel        *model.Travel
	uses          map[pair]*Use
	legs          map[pair]*Leg
	stocks        map[pair]*Stock
	lines         map[pair]*Line
	demand        map[pair]*Demand
	banned        map[pair]*Ban
	covered       map[pair]*Cover
	held          map[pair]*Held
	steps         map[pair][]Step
}

func newIndex(p *Problem) *index {
	return &index{
		Problem: p, goods: map[model.ID]role{}, places: map[model.ID]role{}, locations: map[model.ID]model.Place{},
		vehicles: map[model.ID]*Vehicle{}, trucks: map[model.ID]*Vehicle{}, contracts: map[model.ID]*Contract{},
		uses: map[pair]*Use{}, legs: map[pair]*Leg{}, stocks: map[pair]*Stock{}, lines: map[pair]*Line{}, demand: map[pair]*Demand{},
		banned: map[pair]*Ban{}, covered: map[pair]*Cover{}, held: map[pair]*Held{}, steps: map[pair][]Step{},
	}
}

// leg returns false if it is neither listed nor can be estimated.
func (x *index) leg(from, to model.ID) (Leg, bool) {
	if l := x.legs[pair{from, to}]; l != nil {
		return *l, true
	}
	a, knownA := x.locations[from]
	b, knownB := x.locations[to]
	if from == to || !knownA || !knownB {
		return Leg{}, from == to
	}
	estimate := x.travel.Leg(&a, &b)
	return Leg{from, to, seconds(estimate.Duration), float64(estimate.Distance)}, estimate.Road == model.Open
}

// tariff returns no steps for a product that the carrier does not collect.
func (x *index) tariff(contract, product model.ID) []Step {
	if own := x.steps[pair{contract, product}]; own != nil {
		return own
	}
	return x.steps[pair{contract, ""}]
}

func (r Rules) backlogShare() float64 { return *cmp.Or(r.BacklogShare, new(1.0)) }

func seconds(d model.Duration) float64 { return float64(d) / float64(model.Second) }
