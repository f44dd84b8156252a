package instance

import (
	"cmp"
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

	// Directed is set if a leg may differ from the way back.
	Directed bool
	// OneWay is set if all classes travel alike. Otherwise a leg is the least of theirs.
	OneWay bool

	byDistance bool // lengths are distances
	ways       []*model.Travel
	places     []model.Place // of the jobs
	bases      []Base
}

func (in *Instance) addPlaces() {
	p := in.Problem
	// Only a table has no answer for a point without an id.
	point := p.Travel.Place(model.XY(0, 0))
	in.Measured, in.Holes = p.Travel.Leg(&point, &point).Road != model.Open, true
	in.Directed, in.places = in.Measured, make([]model.Place, len(in.Jobs))
	for i := range in.Jobs {
		in.places[i] = p.Travel.Place(p.Demands[in.Jobs[i].Demand].Order.Site(in.Jobs[i].Action).Location)
	}
	for i := range in.Classes {
		c := &in.Classes[i]
		base := slices.Index(in.bases, c.Base)
		if base < 0 {
			base, in.bases = len(in.bases), append(in.bases, c.Base)
		}
		c.Depot, in.Directed = int32(len(in.Jobs)+base), in.Directed || c.Base.Own()
		in.byDistance = in.byDistance || c.Kind.Cost.PerKm > 0 || c.Kind.MaxDistance != nil
	}
	in.addWays()
}

// addWays finds the fastest travel of each profile. If classes differ in travel, all are odd.
func (in *Instance) addWays() {
	type way struct {
		profile model.ID
		factor  float64
	}
	wayOf := func(v *model.Vehicle) way {
		if !in.Measured {
			return way{"", *cmp.Or(v.SpeedFactor, new(1.0))}
		}
		return way{v.Profile, *cmp.Or(v.SpeedFactor, new(1.0))}
	}
	var fastest []way
	in.OneWay = true
	for i := range in.Classes {
		w := wayOf(in.Classes[i].Kind)
		in.OneWay = in.OneWay && w == wayOf(in.Classes[0].Kind)
		if at := slices.IndexFunc(fastest, func(other way) bool { return other.profile == w.profile }); at < 0 {
			fastest, in.ways = append(fastest, w), append(in.ways, in.Classes[i].Travel)
		} else if w.factor > fastest[at].factor {
			fastest[at], in.ways[at] = w, in.Classes[i].Travel
		}
	}
	for i := 0; i < len(in.Classes) && !in.OneWay; i++ {
		in.Classes[i].Odd, in.Odd = true, true
	}
}

// Places returns the number of jobs and bases.
func (t *travel) Places() int { return len(t.places) + len(t.bases) }

// Place returns where a job is.
func (t *travel) Place(job int32) *model.Place { return &t.places[job] }

// unknown reports whether nothing has been measured of a job's place.
func (t *travel) unknown(job int32) bool {
	return len(t.ways) == 0 || t.ways[0].Leg(&t.places[job], &t.places[job]).Road == model.Unknown
}

// Leg returns the drive between two places.
func (t *travel) Leg(from, to int32) Leg {
	if t.Tabulated {
		return Leg{t.Lengths.At(from, to), t.Durations.At(from, to)}
	}
	return t.compute(from, to)
}

func (t *travel) compute(from, to int32) Leg {
	jobs := int32(len(t.places))
	switch {
	case from == to || from >= jobs && to >= jobs:
		return Leg{}
	case from >= jobs:
		b := &t.bases[from-jobs]
		if b.Reloads {
			return t.drive(&b.Start, &t.places[to]).least(t.drive(&b.Depot, &t.places[to]))
		}
		return t.drive(&b.Start, &t.places[to])
	case to >= jobs:
		switch b := &t.bases[to-jobs]; {
		case b.Open:
			return Leg{}
		case b.Reloads:
			return t.drive(&t.places[from], &b.End).least(t.drive(&t.places[from], &b.Depot))
		default:
			return t.drive(&t.places[from], &b.End)
		}
	default:
		return t.drive(&t.places[from], &t.places[to])
	}
}

func (t *travel) drive(from, to *model.Place) Leg {
	best := Leg{NoRoad, NoRoad}
	for _, way := range t.ways {
		if leg := way.Leg(from, to); leg.Road == model.Open && t.byDistance {
			best = best.least(Leg{int32(leg.Distance), int32(leg.Duration)})
		} else if leg.Road == model.Open {
			best = best.least(Leg{int32(leg.Duration), int32(leg.Duration)})
		}
	}
	return best
}

func (l Leg) least(other Leg) Leg {
	return Leg{min(l.Length, other.Length), min(l.Duration, other.Duration)}
}

// Symmetric reports whether every leg is known to be as long as the way back.
func (t *travel) Symmetric() bool {
	return !t.Directed || t.Tabulated && &t.Lengths.in[0] == &t.Lengths.out[0]
}

// Tabulate stores all legs, unless stop says to give up.
func (in *Instance) Tabulate(stop func() bool) {
	n := in.Places()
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
			if in.Measured || a >= len(in.places) {
				back = in.compute(int32(b), int32(a))
			}
			durations[a*n+b], durations[b*n+a] = there.Duration, back.Duration
			lengths[a*n+b], lengths[b*n+a] = there.Length, back.Length
			holes = holes || there.Closed() || back.Closed()
		}
	}
	in.Tabulated, in.Holes, in.Lengths = true, holes, newMatrix(lengths, n, !in.Directed)
	if in.Durations = in.Lengths; !slices.Equal(durations, lengths) {
		in.Durations = newMatrix(durations, n, !in.Directed)
	}
}
