package inventory

import (
	"cmp"
	"slices"
	"strings"

	"github.com/waybill-planner/waybill/pkg/model"
)

const (
	maxDays     = 60
	maxGoods    = 50 // of each kind
	maxPlaces   = 1000
	maxTrucks   = 500
	maxCarriers = 50
	maxSteps    = 20
	maxRows     = 1_000_000
	maxCells    = 2_000_000 // places times goods times days
	maxValue    = 1e9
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
	legs          map[pair]*Leg
	stocks        map[pair]*Stock
	lines         map[pair]*Line
	demand        map[pair]*Demand
	banned        map[pair]*Ban
	covered       map[pair]*Cover
	held          map[pair]*Held
	steps         map[pair][]Step
}

// Validate returns the first fault as a *[model.FieldError], or nil.
func (p *Problem) Validate() error {
	_, err := p.index()
	return err
}

func (p *Problem) index() (*index, error) {
	x := &index{
		Problem: p, goods: map[model.ID]role{}, places: map[model.ID]role{}, vehicles: map[model.ID]*Vehicle{}, trucks: map[model.ID]*Vehicle{},
		contracts: map[model.ID]*Contract{}, locations: map[model.ID]model.Place{}, legs: map[pair]*Leg{}, stocks: map[pair]*Stock{},
		lines: map[pair]*Line{}, demand: map[pair]*Demand{}, banned: map[pair]*Ban{}, covered: map[pair]*Cover{}, held: map[pair]*Held{},
		steps: map[pair][]Step{},
	}
	if err := x.settings(); err != nil {
		return nil, err
	}
	uses := map[pair]*Use{}
	err := cmp.Or(
		rows("inputs", p.Inputs, 0, maxGoods, x.good(anInput)), rows("products", p.Products, 1, maxGoods, x.good(aProduct)),
		rows("recipes", p.Recipes, 0, maxRows, func(u *Use) error {
			return cmp.Or(among("product", u.Product, x.goods, aProduct), among("input", u.Input, x.goods, anInput),
				number("quantity", u.Quantity), once("input", uses, pair{u.Product, u.Input}, u))
		}),
		rows("plants", p.Plants, 0, maxPlaces, x.place(aPlant)), rows("sites", p.Sites, 1, maxPlaces, x.place(aSite)),
		rows("retailers", p.Retailers, 1, maxPlaces, x.place(aRetailer)), rows("legs", p.Legs, 0, maxRows, x.addLeg),
		rows("stocks", p.Stocks, 0, maxRows, x.addStock), rows("production", p.Production, 0, maxRows, x.addLine),
		rows("demand", p.Demand, 0, maxRows, x.addDemand), rows("vehicles", p.Vehicles, 0, maxTrucks, x.addVehicle),
		rows("bans", p.Bans, 0, maxRows, func(b *Ban) error {
			return cmp.Or(known("vehicle", b.Vehicle, x.vehicles), among("place", b.Place, x.places, aSite, aRetailer), once("place", x.banned, pair{b.Vehicle, b.Place}, b))
		}),
		x.addCarriers(),
	)
	if err != nil {
		return nil, err
	}
	if cells := len(x.places) * len(x.goods) * p.Days; len(x.places) > maxPlaces || cells > maxCells {
		return nil, fault("retailers", "must be fewer: there may be %d places, and places times goods times days may come to %d", maxPlaces, maxCells)
	}
	return x, x.connected()
}

func (x *index) settings() error {
	if x.Days < 1 || x.Days > maxDays {
		return fault("days", "must be from 1 to %d, but is %d", maxDays, x.Days)
	}
	if share := x.backlogShare(); !(share >= 0 && share <= 1) {
		return fault("backlog_share", "must be from 0 to 1, but is %v", share)
	}
	estimates := model.TravelSettings{SpeedKph: x.SpeedKph, Detour: x.Detour}
	if err := (model.Settings{Travel: estimates}).Validate(); err != nil {
		return fault("", "%s", strings.TrimPrefix(err.Error(), "travel."))
	}
	x.travel = model.NewTravel(estimates, model.Table{})
	workday := func(w Workday) error {
		return cmp.Or(number("load_s", seconds(w.Load)), number("unload_s", seconds(w.Unload)), number("shift_s", seconds(w.Shift)))
	}
	return cmp.Or(number("cost_per_km", x.PerKm), number("cost_per_driving_hour", x.PerHour), number("freight_per_unit_km", x.PerUnitKm),
		model.Within("upper", workday(x.Upper)), model.Within("lower", workday(x.Lower)))
}

func (r Rules) backlogShare() float64 { return *cmp.Or(r.BacklogShare, new(1.0)) }

func seconds(d model.Duration) float64 { return float64(d) / float64(model.Second) }

func (x *index) good(as role) func(*Good) error {
	return func(g *Good) error { return cmp.Or(name(x.goods, g.ID, as), number("volume", g.Volume)) }
}

func (x *index) place(as role) func(*Place) error {
	return func(p *Place) error {
		if err := name(x.places, p.ID, as); err != nil || p.Location == nil {
			return err
		}
		at := *p.Location
		if at.Lat == nil && at.X == nil {
			return fault("location", "needs lat and lon, or x and y")
		}
		if err := at.Validate(); err != nil {
			return model.Within("location", err)
		}
		at.ID = ""
		x.locations[p.ID] = x.travel.Place(at)
		return nil
	}
}

func (x *index) addLeg(l *Leg) error {
	return cmp.Or(known("from", l.From, x.places), known("to", l.To, x.places),
		number("duration_s", l.Duration), number("distance_m", l.Distance), once("to", x.legs, pair{l.From, l.To}, l))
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

// connected requires every leg that a truck could drive.
func (x *index) connected() error {
	for _, level := range [...]struct {
		Level
		depots, stops []Place
	}{{Upper, x.Plants, x.Sites}, {Lower, x.Sites, x.Retailers}} {
		if !slices.ContainsFunc(x.Vehicles, func(v Vehicle) bool { return cmp.Or(v.Level, Lower) == level.Level }) {
			continue
		}
		for _, a := range slices.Concat(level.depots, level.stops) {
			for _, b := range level.stops {
				for _, way := range [...]pair{{a.ID, b.ID}, {b.ID, a.ID}} {
					if _, found := x.leg(way[0], way[1]); !found {
						return fault("legs", "lacks the one from %q to %q, which could be estimated if both had the same kind of location", way[0], way[1])
					}
				}
			}
		}
	}
	return nil
}

func (x *index) addStock(s *Stock) error {
	goods := []role{aProduct}
	if x.places[s.Place] == aSite {
		goods = append(goods, anInput)
	}
	return cmp.Or(among("place", s.Place, x.places, aSite, aRetailer), among("good", s.Good, x.goods, goods...), number("opening", s.Opening),
		x.span(s.Min, s.Max), x.series("holding_cost", s.HoldingCost), once("good", x.stocks, pair{s.Place, s.Good}, s))
}

func (x *index) addLine(l *Line) error {
	return cmp.Or(among("site", l.Site, x.places, aSite), among("product", l.Product, x.goods, aProduct),
		x.span(l.Min, l.Max), x.series("unit_cost", l.UnitCost), once("product", x.lines, pair{l.Site, l.Product}, l))
}

func (x *index) addDemand(d *Demand) error {
	if len(d.Quantity) == 0 {
		return fault("quantity", "is required")
	}
	return cmp.Or(among("retailer", d.Retailer, x.places, aRetailer), among("product", d.Product, x.goods, aProduct), x.series("quantity", d.Quantity),
		x.series("price", d.Price), x.series("fine", d.Fine), number("backlog", d.Backlog), once("product", x.demand, pair{d.Retailer, d.Product}, d))
}

func (x *index) addVehicle(v *Vehicle) error {
	count, depots := *cmp.Or(v.Count, new(1)), aSite
	if v.Level == Upper {
		depots = aPlant
	}
	switch {
	case v.Level != "" && v.Level != Upper && v.Level != Lower:
		return fault("level", "must be %s or %s, not %.60q", Upper, Lower, v.Level)
	case count < 0 || count > maxTrucks-len(x.trucks):
		return fault("count", "must be at least 0, and all together at most %d", maxTrucks)
	case v.Capacity == 0:
		return fault("capacity", "must be above zero")
	case !v.Rental && (len(v.HireCost)+len(v.DayCost) > 0 || v.Hired != 0):
		return fault("rental", "must be true for a vehicle with hire_cost, day_cost or hired")
	case v.Hired < 0 || v.Hired > count:
		return fault("hired", "must be from 0 to %d, but is %d", count, v.Hired)
	}
	err := name(x.vehicles, v.ID, v)
	for _, id := range v.names() {
		err = cmp.Or(err, name(x.trucks, id, v))
	}
	if v.Home != "" {
		err = cmp.Or(err, among("home", v.Home, x.places, depots))
	}
	return cmp.Or(err, number("capacity", v.Capacity), number("time_factor", v.TimeFactor), x.series("hire_cost", v.HireCost), x.series("day_cost", v.DayCost))
}

func (x *index) addCarriers() error {
	return cmp.Or(
		rows("contracts", x.Contracts, 0, maxCarriers, func(c *Contract) error {
			return cmp.Or(name(x.contracts, c.ID, c), number("holding_cost", c.HoldingCost))
		}),
		rows("coverage", x.Coverage, 0, maxRows, func(c *Cover) error {
			return cmp.Or(known("contract", c.Contract, x.contracts), among("retailer", c.Retailer, x.places, aRetailer), once("retailer", x.covered, pair{c.Contract, c.Retailer}, c))
		}),
		rows("tariffs", x.Tariffs, 0, maxRows, x.addStep),
		rows("held", x.Held, 0, maxRows, func(h *Held) error {
			return cmp.Or(known("contract", h.Contract, x.contracts), among("product", h.Product, x.goods, aProduct),
				number("quantity", h.Quantity), once("product", x.held, pair{h.Contract, h.Product}, h))
		}),
	)
}

func (x *index) addStep(s *Step) error {
	err := cmp.Or(known("contract", s.Contract, x.contracts), number("up_to", s.UpTo), number("price", s.Price))
	if s.Product != "" {
		err = cmp.Or(err, among("product", s.Product, x.goods, aProduct))
	}
	tariff, last := pair{s.Contract, s.Product}, Step{}
	if before := x.steps[tariff]; len(before) > 0 {
		last = before[len(before)-1]
	}
	switch x.steps[tariff] = append(x.steps[tariff], *s); {
	case err != nil:
		return err
	case s.Product != "" && x.contracts[s.Contract].Pooled:
		return fault("product", "must be left out, since the contract is pooled")
	case s.UpTo <= last.UpTo:
		return fault("up_to", "must be above %v, where the step begins", last.UpTo)
	case s.Price < last.Price:
		return fault("price", "is the whole price, and must be at least the %v of the step before", last.Price)
	case len(x.steps[tariff]) > maxSteps:
		return fault("up_to", "makes more than %d steps", maxSteps)
	default:
		return nil
	}
}

// tariff returns no steps for a product that the carrier does not collect.
func (x *index) tariff(contract, product model.ID) []Step {
	if own := x.steps[pair{contract, product}]; own != nil {
		return own
	}
	return x.steps[pair{contract, ""}]
}
