package inventory

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/waybill-planner/waybill/pkg/inventory/internal/network"
)

func TestTheWorkedPlanComesBackFromItsDecisions(t *testing.T) {
	x, err := workedProblem().index()
	if err != nil {
		t.Fatal(err)
	}
	tr, want := translate(x), workedPlan()
	if got := tr.plan("", network.Result{Schedule: tr.schedule(want)}); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

// roomyProblem has random rates, and so much stock, room and demand that any small decisions keep to it.
func roomyProblem(t *rapid.T) *Problem {
	p := workedProblem()
	rate := func() float64 { return rapid.Float64Range(0.01, 9).Draw(t, "rate") }
	rates := func() Series { return Series{rate(), rate(), rate()} }
	p.Days, p.BacklogShare, p.Lower.Shift, p.Stocks, p.Production, p.Demand, p.Held = 3, new(rate()/9), 0, nil, nil, nil, nil
	for i := range p.Legs {
		p.Legs[i].Distance, p.Legs[i].Duration = 1000*rate(), 100*rate()
	}
	for _, site := range p.Sites {
		p.Stocks = append(p.Stocks, Stock{Place: site.ID, Good: "ore", Opening: 999, HoldingCost: rates()})
	}
	for _, good := range p.Products {
		for _, site := range p.Sites {
			p.Stocks = append(p.Stocks, Stock{Place: site.ID, Good: good.ID, Opening: 999, HoldingCost: rates()})
			p.Production = append(p.Production, Line{Site: site.ID, Product: good.ID, UnitCost: rates()})
		}
		for _, r := range p.Retailers {
			p.Stocks = append(p.Stocks, Stock{Place: r.ID, Good: good.ID, Opening: 9, HoldingCost: rates()})
			p.Demand = append(p.Demand, Demand{r.ID, good.ID, Series{3 + rate()}, rates(), rates(), rate()})
		}
		p.Held = append(p.Held, Held{"post", good.ID, 9})
	}
	p.Vehicles[2].HireCost, p.Vehicles[2].DayCost, p.Vehicles[2].Hired = rates(), rates(), rapid.IntRange(0, 2).Draw(t, "hired")
	if p.Tariffs[1].UpTo, p.Contracts[0].Pooled = 12, rapid.Bool().Draw(t, "pooled"); !p.Contracts[0].Pooled {
		p.Tariffs = append(p.Tariffs, Step{"post", "rod", 2, 1}, Step{"post", "rod", 6, 5})
	}
	return p
}

// smallDay draws decisions in which no quantity is above 3, and the carrier has the last retailer to itself.
func smallDay(t *rapid.T, n *network.Network, day *network.Day) {
	units := func() float64 { return float64(rapid.IntRange(0, 12).Draw(t, "quarters")) / 4 }
	for k, truck := range n.Trucks {
		day.Hired[k] = truck.Rental && rapid.Bool().Draw(t, "hired")
		depots, stops, goods := n.Level(truck.Upper)
		tour := network.Tour{Truck: k, Depot: rapid.IntRange(depots.From, depots.To-1).Draw(t, "depot")}
		for _, place := range rapid.SliceOfDistinct(rapid.IntRange(stops.From, stops.From+1), rapid.ID).Draw(t, "stops") {
			stop := network.Stop{Place: place, Drop: make([]float64, n.Goods())}
			for good := goods.From; good < goods.To; good++ {
				stop.Drop[good] = units()
			}
			tour.Stops = append(tour.Stops, stop)
		}
		if truck.Rental == day.Hired[k] && tour.Stops != nil {
			day.Tours = append(day.Tours, tour)
		}
	}
	sites, retailers, products := n.Level(false)
	for place := sites.From; place < retailers.To; place++ {
		for good := products.From; good < products.To; good++ {
			if sites.Has(place) {
				day.Made[place][good] = units()
			} else {
				day.Sold[place][good] = units()
			}
			if sites.Has(place) || place == retailers.To-1 {
				day.Shipments = append(day.Shipments, network.Shipment{Place: place, Good: good, Quantity: units()})
			}
		}
	}
}

func TestTheSolversAccountAgreesWithTheVerifier(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, err := roomyProblem(t).index()
		if err != nil {
			t.Fatal(err)
		}
		tr := translate(x)
		s := tr.Idle()
		for day := range s {
			smallDay(t, tr.Network, &s[day])
		}
		if err := x.verify(tr.plan(Search, network.Result{Schedule: s})); err != nil {
			t.Fatal(err)
		}
	})
}
