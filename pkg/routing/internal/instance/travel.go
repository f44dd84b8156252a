package instance

import (
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Leg is one drive. Its length is what costs are proportional to: its distance or, if no vehicle is
// paid by distance, its duration. The duration is meaningful only if the instance is timed.
type Leg struct{ Length, Duration int32 }

// NoRoad is the length and duration of a closed leg. It is longer than any real one, so that a
// search by cost shuns it.
const NoRoad = math.MaxInt32

// Closed reports whether a planned trip cannot drive the leg.
func (l Leg) Closed() bool { return l.Length == NoRoad }

// Matrix holds one value of each leg.
type Matrix struct {
	// out has a row for each origin and in one for each destination. They share their memory if the
	// matrix is symmetric.
	out, in []int32
	n       int
}

// At returns the value of one leg.
func (m *Matrix) At(from, to int32) int32 { return m.out[int(from)*m.n+int(to)] }

// To is At for a leg that leads to a place. It reads the memory that Rows does for that place.
func (m *Matrix) To(place, from int32) int32 { return m.in[int(place)*m.n+int(from)] }

// Rows returns the values of the legs that lead to a place and of those that leave it, by their
// other end.
func (m *Matrix) Rows(place int32) (to, from []int32) {
	first := int(place) * m.n
	return m.in[first : first+m.n], m.out[first : first+m.n]
}

func newMatrix(out []int32, n int, symmetric bool) Matrix {
	if symmetric {
		return Matrix{out, out, n}
	}
	in := make([]int32, len(out))
	for a := range n {
		for b, value := range out[a*n:][:n] {
			in[b*n+a] = value
		}
	}
	if slices.Equal(in, out) {
		in = out
	}
	return Matrix{out, in, n}
}

type travel struct {
	// Measured is set if travel comes from a table, so that a leg may differ from the way back or
	// be longer than a detour.
	Measured bool
	// Holes is set unless every leg is known to be open.
	Holes bool
	// Tabulated is set once Lengths and Durations are filled in.
	Tabulated          bool
	Lengths, Durations Matrix

	byDistance bool // lengths are distances
	source     *model.Travel
	places     []model.Place
}

func (in *Instance) addPlaces(depots []*model.Depot) {
	p := in.Problem
	// Only a table has no answer for a point without an id.
	point := p.Travel.Place(model.XY(0, 0))
	in.source, in.Measured, in.Holes = p.Travel, p.Travel.Leg(&point, &point).Road != model.Open, true
	in.places = make([]model.Place, 0, len(in.Jobs)+len(depots))
	for i := range in.Jobs {
		in.places = append(in.places, p.Travel.Place(p.Demands[in.Jobs[i].Demand].Order.Location))
	}
	for _, depot := range depots {
		in.places = append(in.places, p.Travel.Place(depot.Location))
	}
	for c := range in.Classes {
		in.Classes[c].Depot += int32(len(in.Jobs))
		in.byDistance = in.byDistance || in.ratesOf(in.Classes[c].Shifts[0]).PerKm > 0
	}
}

// Places returns the number of jobs and depots.
func (t *travel) Places() int { return len(t.places) }

// Road returns the drive between two places as a plan shows it.
func (t *travel) Road(from, to int32) model.Leg { return t.source.Leg(&t.places[from], &t.places[to]) }

// Leg returns the drive between two places.
func (t *travel) Leg(from, to int32) Leg {
	if t.Tabulated {
		return Leg{t.Lengths.At(from, to), t.Durations.At(from, to)}
	}
	return t.compute(from, to)
}

func (t *travel) compute(from, to int32) Leg {
	if from == to {
		return Leg{}
	}
	switch leg := t.Road(from, to); {
	case leg.Road != model.Open:
		return Leg{NoRoad, NoRoad}
	case t.byDistance:
		return Leg{int32(leg.Distance), int32(leg.Duration)}
	default:
		return Leg{int32(leg.Duration), int32(leg.Duration)}
	}
}

// Symmetric reports whether every leg is known to be as long as the way back.
func (t *travel) Symmetric() bool {
	return !t.Measured || t.Tabulated && &t.Lengths.in[0] == &t.Lengths.out[0]
}

// Tabulate stores all legs, unless stop says to give up.
func (in *Instance) Tabulate(stop func() bool) {
	n := len(in.places)
	if n == 0 || in.Tabulated {
		return
	}
	lengths := make([]int32, n*n)
	durations, holes := lengths, false
	if in.Timed && in.byDistance {
		durations = make([]int32, n*n)
	}
	for a := range n {
		if a%16 == 0 && stop() {
			return
		}
		for b := range a {
			there := in.compute(int32(a), int32(b))
			back := there
			if in.Measured {
				back = in.compute(int32(b), int32(a))
			}
			durations[a*n+b], durations[b*n+a] = there.Duration, back.Duration
			lengths[a*n+b], lengths[b*n+a] = there.Length, back.Length
			holes = holes || there.Closed() || back.Closed()
		}
	}
	in.Tabulated, in.Holes, in.Lengths = true, holes, newMatrix(lengths, n, !in.Measured)
	if in.Durations = in.Lengths; !slices.Equal(durations, lengths) {
		in.Durations = newMatrix(durations, n, !in.Measured)
	}
}
