package instance

import (
	"math"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Leg is one drive.
type Leg struct{ Distance, Duration int32 }

// noRoad is longer than any real leg, so that a search by cost shuns it.
var noRoad = Leg{math.MaxInt32, math.MaxInt32}

// Closed reports whether a planned trip cannot drive the leg.
func (l Leg) Closed() bool { return l.Duration == math.MaxInt32 }

// MaxMatrix is the most places for which all legs are stored.
const MaxMatrix = 2500

type travel struct {
	// Measured is set if travel comes from a table, so that a leg may differ from the way back or
	// be longer than a detour.
	Measured bool

	source *model.Travel
	places []model.Place
	// out has a row for each origin and in one for each destination. Both are nil until Tabulate,
	// and share their memory if travel is symmetric.
	out, in []Leg
}

func (in *Instance) addPlaces(depots []*model.Depot) {
	p := in.Problem
	// Only a table has no answer for a point without an id.
	point := p.Travel.Place(model.XY(0, 0))
	in.source, in.Measured = p.Travel, p.Travel.Leg(&point, &point).Road != model.Open
	in.places = make([]model.Place, 0, len(in.Jobs)+len(depots))
	for i := range in.Jobs {
		in.places = append(in.places, p.Travel.Place(p.Demands[in.Jobs[i].Demand].Order.Location))
	}
	for _, depot := range depots {
		in.places = append(in.places, p.Travel.Place(depot.Location))
	}
	for c := range in.Classes {
		in.Classes[c].Depot += int32(len(in.Jobs))
	}
}

// Places returns the number of jobs and depots.
func (t *travel) Places() int { return len(t.places) }

// Leg returns the drive between two places.
func (t *travel) Leg(from, to int32) Leg {
	if t.out != nil {
		return t.out[int(from)*len(t.places)+int(to)]
	}
	return t.compute(from, to)
}

func (t *travel) compute(from, to int32) Leg {
	if from == to {
		return Leg{}
	}
	leg := t.source.Leg(&t.places[from], &t.places[to])
	if leg.Road != model.Open {
		return noRoad
	}
	return Leg{int32(leg.Distance), int32(leg.Duration)}
}

// Rows returns the legs that lead to a place and those that leave it, by their other end, or nil
// if they are not stored.
func (t *travel) Rows(place int32) (to, from []Leg) {
	if t.out == nil {
		return nil, nil
	}
	n := len(t.places)
	return t.in[int(place)*n:][:n], t.out[int(place)*n:][:n]
}

// Symmetric reports whether every leg is known to equal the way back.
func (t *travel) Symmetric() bool { return !t.Measured || t.out != nil && &t.in[0] == &t.out[0] }

// Tabulate stores all legs, unless there are too many or stop says to give up.
func (t *travel) Tabulate(stop func() bool) {
	n := len(t.places)
	if n == 0 || n > MaxMatrix {
		return
	}
	out := make([]Leg, n*n)
	symmetric := true
	for a := range n {
		if a%16 == 0 && stop() {
			return
		}
		for b := range a {
			there := t.compute(int32(a), int32(b))
			back := there
			if t.Measured {
				back = t.compute(int32(b), int32(a))
			}
			out[a*n+b], out[b*n+a], symmetric = there, back, symmetric && there == back
		}
	}
	t.out, t.in = out, out
	if !symmetric {
		t.in = make([]Leg, n*n)
		for a := range n {
			for b := range n {
				t.in[a*n+b] = out[b*n+a]
			}
		}
	}
}
