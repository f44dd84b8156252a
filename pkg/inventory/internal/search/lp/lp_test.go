package lp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// plain is a column as the test knows it.
type plain struct {
	id           int32
	cost, lo, hi float64
	entries      []Entry
}

// enumerate returns the least cost over all vertices: each column is at a bound, or is solved for.
func enumerate(columns, loose []plain, rhs []float64) float64 {
	if len(columns) == 0 {
		return eliminate(loose, rhs)
	}
	c, least := columns[0], math.Inf(1)
	for _, x := range []float64{c.lo, c.hi} {
		rest := slices.Clone(rhs)
		for _, e := range c.entries {
			rest[e.At] -= e.Value * x
		}
		least = min(least, c.cost*x+enumerate(columns[1:], loose, rest))
	}
	if len(loose) < len(rhs) {
		least = min(least, enumerate(columns[1:], append(slices.Clip(loose), c), rhs))
	}
	return least
}

// eliminate returns the cost of the only solution, or +Inf if there is not just one, or it is out of bounds.
func eliminate(columns []plain, rhs []float64) (cost float64) {
	n, rows := len(columns), make([][]float64, len(rhs))
	for i := range rows {
		rows[i] = append(make([]float64, n), rhs[i])
	}
	for j, c := range columns {
		for _, e := range c.entries {
			rows[e.At][j] = e.Value
		}
	}
	for j := range n {
		i := slices.IndexFunc(rows[j:], func(row []float64) bool { return math.Abs(row[j]) > 1e-9 })
		if i < 0 {
			return math.Inf(1)
		}
		rows[j], rows[j+i] = rows[j+i], rows[j]
		for i, row := range rows {
			for k, times := 0, row[j]/rows[j][j]; k <= n && i != j; k++ {
				row[k] -= times * rows[j][k]
			}
		}
	}
	for j, row := range rows {
		if j >= n && math.Abs(row[n]) > 1e-7 {
			return math.Inf(1)
		} else if j < n {
			x := row[n] / row[j]
			if cost += x * columns[j].cost; x < columns[j].lo-1e-7 || x > columns[j].hi+1e-7 {
				return math.Inf(1)
			}
		}
	}
	return cost
}

// bench changes a program at random, and keeps a plain copy of it.
type bench struct {
	Program
	*rand.Rand
	rhs     []float64
	columns []plain
}

// newBench gives each row a column that can meet it alone, and proposes a basis that may be none.
func newBench(seed uint64, rows, columns int) *bench {
	b := &bench{Program: Program{Tolerance: 1e-9, Spend: func(int) bool { return true }}, Rand: rand.New(rand.NewPCG(seed, 1))}
	for i := range rows {
		b.rhs = append(b.rhs, float64(b.IntN(6)))
		b.add(plain{cost: 9, hi: 20, entries: []Entry{{b.Row(b.rhs[i]), 1}}})
	}
	for len(b.columns) < columns {
		b.addAny()
	}
	for _, c := range b.columns {
		if b.IntN(2) == 0 {
			b.Prefer(c.id)
		}
	}
	b.Start()
	return b
}

func (b *bench) add(c plain) {
	c.id = b.Add(c.cost, c.lo, c.hi, c.entries...)
	b.columns = append(b.columns, c)
}

func (b *bench) addAny() {
	c := plain{cost: b.Float64()*10 - 3, hi: float64(1 + b.IntN(5))}
	for _, row := range b.Perm(len(b.rhs))[:1+b.IntN(3)] {
		c.entries = append(c.entries, Entry{int32(row), []float64{1, 1, -1, -1, 0.5, 1.7}[b.IntN(6)]})
	}
	b.add(c)
}

func (b *bench) change(most int) {
	i := b.IntN(len(b.columns))
	switch c := &b.columns[i]; {
	case b.IntN(3) == 0:
		c.cost = b.Float64()*10 - 3
		b.Price(c.id, c.cost)
	case b.IntN(3) == 0:
		c.lo = float64(b.IntN(5) / 4)
		c.hi = c.lo + float64(b.IntN(6))
		b.Bound(c.id, c.lo, c.hi)
	case len(b.columns) < most:
		b.addAny()
	default:
		b.Drop(c.id)
		b.columns = slices.Delete(b.columns, i, i+1)
	}
}

// prove checks that the solution is feasible, has the stated value, and that its duals give the same.
func (b *bench) prove(t *testing.T) {
	t.Helper()
	primal, dual, rest := 0.0, 0.0, slices.Clone(b.rhs)
	for row, rhs := range b.rhs {
		dual += rhs * b.Dual(int32(row))
	}
	for _, c := range b.columns {
		x, reduced := b.X(c.id), c.cost
		for _, e := range c.entries {
			rest[e.At], reduced = rest[e.At]-e.Value*x, reduced-e.Value*b.Dual(e.At)
		}
		primal, dual, rest = primal+c.cost*x, dual+min(reduced*c.lo, reduced*c.hi), append(rest, max(c.lo-x, x-c.hi, 0))
	}
	if off := max(slices.Max(rest), -slices.Min(rest), math.Abs(primal-b.Value()), math.Abs(dual-primal)); !(off < 1e-6) {
		t.Fatalf("the value is given as %v, is %v, and is proved to %v; the error is %v", b.Value(), primal, dual, off)
	}
}

func TestSolveAgreesWithTryingEveryVertex(t *testing.T) {
	for seed := range uint64(8) {
		b := newBench(seed, 3, 6)
		if !b.Solve(math.Inf(1)) {
			t.Fatalf("seed %d has no solution", seed)
		}
		for range 30 {
			mark, before, cutoff := b.Mark(), slices.Clone(b.columns), b.Value()+b.Float64()*20
			b.change(7)
			b.change(7)
			want := enumerate(b.columns, nil, b.rhs)
			if solved := b.Solve(cutoff); solved != (want <= cutoff) || solved && math.Abs(b.Value()-want) > 1e-6 {
				t.Fatalf("seed %d: solved is %v at %v, with a cutoff of %v; want %v", seed, solved, b.Value(), cutoff, want)
			} else if !solved {
				b.Undo(mark)
				b.columns = before
			}
			b.Commit()
		}
	}
}

func TestAProgramStaysSolvedThroughChangesAndUndoing(t *testing.T) {
	b := newBench(1, 200, 600)
	if !b.Solve(math.Inf(1)) {
		t.Fatal("there is no solution")
	}
	b.Commit()
	var descend func(depth int)
	descend = func(depth int) {
		mark, before := b.Mark(), slices.Clone(b.columns)
		for range []int{1, 3, 10, 150}[b.IntN(4)] {
			b.change(600)
		}
		solved := b.Solve(b.Value() + 100)
		if solved && depth > 0 {
			b.prove(t)
			descend(depth - 1)
		}
		if !solved || b.IntN(2) == 0 {
			b.Undo(mark)
			b.columns = before
		}
		b.prove(t)
	}
	for range 80 {
		descend(2)
		b.Commit()
	}
}
