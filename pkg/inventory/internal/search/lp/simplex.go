package lp

import "math"

const (
	smallestPivot = 1e-10
	flat          = 1e-11 // a reduced cost that counts as none
)

// pivoting is the memory that Solve works in.
type pivoting struct {
	rho, moved vector
	row, list  []Entry
	alpha      []float64 // by column: the pivot row
	reached    []int32
	candidates []candidate
	work       int
}

// candidate is a column that can move the leaving one towards its bound.
type candidate struct {
	column                int32
	alpha, reduced, ratio float64
}

// Solve reports whether it found an optimum of at most cutoff. If not, the changes must be undone.
func (p *Program) Solve(cutoff float64) bool {
	p.reprice()
	for pivots, fresh := 0, 0; pivots < 1000+20*len(p.rows); pivots++ {
		if !p.settle(cutoff) {
			return false
		}
		leaving := p.worst()
		if leaving < 0 {
			return true
		}
		possible := p.pivot(leaving, cutoff)
		work := p.work
		if p.work = 0; !p.Spend(work) || !possible {
			return false
		}
		if fresh++; fresh > 100 && p.wasted > 2*p.factoringWork() {
			fresh = 0
			p.refactor()
		}
	}
	return false
}

// reprice brings the duals in line with new costs.
func (p *Program) reprice() {
	p.work += p.backward(&p.repriced)
	p.row = p.repriced.drain(p.row[:0])
	p.raise(1)
	for _, r := range p.row {
		for _, e := range p.rows[p.rowOf[r.At]] {
			if c := &p.columns[e.At]; c.slot < 0 && c.lo < c.hi {
				p.dirty = append(p.dirty, e.At)
			}
		}
	}
}

// raise adds a multiple of row to the duals.
func (p *Program) raise(times float64) {
	for _, r := range p.row {
		row := p.rowOf[r.At]
		p.oldDuals = append(p.oldDuals, Entry{row, p.duals[row]})
		p.duals[row] += float64(times * r.Value)
	}
}

// settle puts the dirty columns at the bounds that their reduced costs ask for.
func (p *Program) settle(cutoff float64) bool {
	if len(p.dirty) == 0 {
		return p.value <= cutoff
	}
	for _, j := range p.dirty {
		c := &p.columns[j]
		if c.slot >= 0 {
			p.suspect(j)
			continue
		}
		d, to := p.reduced(c), c.lo
		if d < -flat || d <= flat && c.x == c.hi {
			to = c.hi
		}
		if to != c.x {
			p.jump(j, to, d)
		}
	}
	p.work, p.dirty = p.work+6*len(p.dirty), p.dirty[:0]
	if p.value > cutoff {
		p.moved.clear()
		return false
	}
	p.follow(1)
	return true
}

// jump moves a column that is not basic. The basic ones have yet to follow.
func (p *Program) jump(j int32, to, reduced float64) {
	c := p.edit(j)
	p.gather(c, to-c.x)
	c.x, p.value = to, p.value+float64(reduced*(to-c.x))
}

// follow lets the basic columns make up for a multiple of moved, and leaves their rates in list.
func (p *Program) follow(times float64) {
	p.work += p.forward(&p.moved)
	p.list = p.moved.drain(p.list[:0])
	for _, e := range p.list {
		j := p.head[e.At]
		p.edit(j).x -= float64(times * e.Value)
		p.suspect(j)
	}
	p.work += 4 * len(p.list)
}

func (c *column) excess() float64 {
	if c.x > c.hi {
		return c.x - c.hi
	}
	return c.lo - c.x
}

func (p *Program) suspect(j int32) {
	if p.columns[j].excess() > p.Tolerance {
		p.suspects = append(p.suspects, j)
	}
}

// worst returns the column that is furthest out of bounds among the latest suspects, or -1 if none is.
func (p *Program) worst() int32 {
	const looks = 40
	worst, most := int32(-1), 0.0
	for i, seen := len(p.suspects)-1, 0; i >= 0 && seen < looks; i-- {
		j := p.suspects[i]
		excess := p.columns[j].excess()
		if excess <= p.Tolerance || j == worst {
			last := len(p.suspects) - 1
			p.suspects[i], p.suspects = p.suspects[last], p.suspects[:last]
		} else if seen++; excess > most {
			worst, most = j, excess
		}
		p.work += 2
	}
	return worst
}

// pivot takes a column out of the basis. Candidates that cannot bring it to its bound alone go to their other
// bound, from the cheapest on, and the first that can takes its slot.
func (p *Program) pivot(leaving int32, cutoff float64) bool {
	out := p.edit(leaving)
	bound, sign := out.lo, -1.0
	if out.x > out.hi {
		bound, sign = out.hi, 1
	}
	p.nominate(out.slot, sign)
	rest, jumped := out.excess(), false
	for len(p.candidates) > 0 {
		next := p.cheapest()
		if p.value+float64(next.ratio*rest) > cutoff {
			break
		}
		in := p.edit(next.column)
		if reach := float64(math.Abs(next.alpha) * (in.hi - in.lo)); reach < rest-p.Tolerance {
			to := in.lo
			if in.x == to {
				to = in.hi
			}
			p.jump(next.column, to, next.reduced)
			rest, jumped = rest-reach, true
			continue
		}
		if jumped {
			p.follow(1)
		}
		step := (out.x - bound) / next.alpha
		p.gather(in, 1)
		p.follow(step)
		p.push(out.slot, p.list)
		p.raise(next.reduced / next.alpha)
		p.value += float64(next.reduced * step)
		p.head[out.slot], in.slot, in.x = next.column, out.slot, in.x+step
		out.slot, out.x = -1, bound
		p.suspect(next.column)
		return p.etas[len(p.etas)-1].inverse != 0
	}
	p.moved.clear()
	return false
}

// nominate lists the candidates for a slot whose column is too high, or with a sign of -1 too low.
func (p *Program) nominate(slot int32, sign float64) {
	p.rho.add(slot, 1)
	p.work += p.backward(&p.rho)
	p.row = p.rho.drain(p.row[:0])
	reached, alpha := p.reached[:0], p.alpha
	for _, r := range p.row {
		for _, e := range p.rows[p.rowOf[r.At]] {
			if alpha[e.At] == 0 {
				reached = append(reached, e.At)
			}
			alpha[e.At] += float64(r.Value * e.Value)
		}
	}
	p.reached, p.candidates, p.work = reached, p.candidates[:0], p.work+5*len(reached)+8*len(p.row)+50
	for _, j := range reached {
		a := alpha[j]
		if alpha[j] = 0; math.Abs(a) < smallestPivot {
			continue
		}
		if c := &p.columns[j]; c.slot < 0 && c.lo < c.hi && (c.x == c.lo) == (a*sign > 0) {
			d := p.reduced(c)
			p.candidates = append(p.candidates, candidate{j, a, d, (math.Abs(d) + flat) / math.Abs(a)})
		}
	}
}

func (p *Program) cheapest() candidate {
	best, last := 0, len(p.candidates)-1
	for i := range p.candidates {
		if p.candidates[i].ratio < p.candidates[best].ratio {
			best = i
		}
	}
	next := p.candidates[best]
	p.candidates[best], p.candidates, p.work = p.candidates[last], p.candidates[:last], p.work+last
	return next
}
