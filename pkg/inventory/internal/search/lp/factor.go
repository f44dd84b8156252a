package lp

import (
	"math"
	"slices"
)

// factoring is the memory that refactor works in.
type factoring struct {
	open          []int32 // by column: for a basic one that has no slot yet, its rows that have none
	ready, spiked []int32
	standIns      []bool // by slot: an artificial column holds it for a spike
}

func (p *Program) factoringWork() int { return 30*len(p.rows) + 4*len(p.columns) }

// refactor makes a basis of the columns that have a slot, and works out all values afresh. It leaves out
// those that depend on others, and fills gaps with artificial ones.
func (p *Program) refactor() {
	f := &p.scratch
	p.factorings++
	p.etas, p.etaEntries, p.spikes = p.etas[:0], p.etaEntries[:0], 0
	clear(p.etasAt)
	p.triangulate()
	p.transcribe()
	sound := true
	for _, j := range f.spiked {
		sound = p.spike(j) && sound
	}
	for slot, j := range p.head {
		p.columns[j].slot = int32(slot)
	}
	if !sound || slices.Contains(f.standIns, true) {
		for j := range p.columns {
			p.dirty = append(p.dirty, int32(j))
		}
	}
	p.evaluate()
	p.spikes, p.wasted = len(p.etas), 0
	p.Spend(p.factoringWork())
}

// triangulate gives slots to columns that have one row left. When there is none, it sets a row aside, from
// the last on: rows that tie the others together are best added last.
func (p *Program) triangulate() {
	f := &p.scratch
	f.open, f.ready, f.spiked, f.standIns = f.open[:0], f.ready[:0], f.spiked[:0], f.standIns[:0]
	for j := range p.columns {
		open := 0
		if c := &p.columns[j]; c.slot >= 0 {
			c.slot, open = -1, len(c.entries)
		}
		if f.open = append(f.open, int32(open)); open == 1 {
			f.ready = append(f.ready, int32(j))
		}
	}
	for row := range p.slotOf {
		p.slotOf[row] = -1
	}
	for next, aside := 0, int32(len(p.rows)-1); len(f.standIns) < len(p.rows); {
		if next == len(f.ready) {
			for p.slotOf[aside] >= 0 {
				aside--
			}
			p.seat(aside, p.artificial[aside], true)
			continue
		}
		j := f.ready[next]
		if next++; f.open[j] == 1 {
			entries := p.columns[j].entries
			p.seat(entries[slices.IndexFunc(entries, func(e Entry) bool { return p.slotOf[e.At] < 0 })].At, j, false)
		}
	}
}

func (p *Program) seat(row, j int32, standIn bool) {
	f := &p.scratch
	slot := int32(len(f.standIns))
	p.head[slot], p.slotOf[row], p.rowOf[slot], f.open[j], f.standIns = j, slot, row, 0, append(f.standIns, standIn)
	for _, e := range p.rows[row] {
		switch f.open[e.At]--; f.open[e.At] {
		case 0:
			f.spiked = append(f.spiked, e.At)
		case 1:
			f.ready = append(f.ready, e.At)
		}
	}
}

// transcribe lists the triangle by column and by row.
func (p *Program) transcribe() {
	above, beside := &p.above, &p.beside
	above.entries = above.entries[:0]
	clear(beside.starts)
	for slot, j := range p.head {
		for _, e := range p.columns[j].entries {
			if at := p.slotOf[e.At]; int(at) == slot {
				p.inverse[slot] = 1 / e.Value
			} else {
				above.entries = append(above.entries, Entry{at, e.Value})
				beside.starts[at+2]++
			}
		}
		above.starts[slot+1] = int32(len(above.entries))
	}
	for i := 2; i < len(beside.starts); i++ {
		beside.starts[i] += beside.starts[i-1]
	}
	beside.entries = append(beside.entries[:0], above.entries...)
	for slot := range p.head {
		for _, e := range above.of(slot) {
			beside.entries[beside.starts[e.At+1]] = Entry{int32(slot), e.Value}
			beside.starts[e.At+1]++
		}
	}
}

// spike pivots a column in for a stand-in, if there is one that it can replace.
func (p *Program) spike(j int32) bool {
	p.gather(&p.columns[j], 1)
	p.Spend(p.forward(&p.moved))
	p.list = p.moved.drain(p.list[:0])
	best := Entry{-1, smallestPivot}
	for _, e := range p.list {
		if p.scratch.standIns[e.At] && math.Abs(e.Value) > best.Value {
			best = Entry{e.At, math.Abs(e.Value)}
		}
	}
	if best.At >= 0 {
		p.push(best.At, p.list)
		p.head[best.At], p.scratch.standIns[best.At] = j, false
	}
	return best.At >= 0
}

// gather adds a multiple of a column to moved.
func (p *Program) gather(c *column, times float64) {
	for _, e := range c.entries {
		p.moved.add(p.slotOf[e.At], float64(e.Value*times))
	}
}

func (p *Program) evaluate() {
	p.value, p.suspects = 0, p.suspects[:0]
	for row, rhs := range p.rhs {
		p.moved.add(p.slotOf[row], rhs)
	}
	for j := range p.columns {
		if c := &p.columns[j]; c.slot >= 0 {
			p.rho.add(c.slot, c.cost)
		} else if c.x != 0 {
			p.gather(c, -c.x)
			p.value += float64(c.cost * c.x)
		}
	}
	p.forward(&p.moved)
	p.backward(&p.rho)
	for slot, j := range p.head {
		c := &p.columns[j]
		c.x, p.duals[p.rowOf[slot]] = p.moved.values[slot], p.rho.values[slot]
		p.value += float64(c.cost * c.x)
		p.suspect(j)
	}
	p.moved.clear()
	p.rho.clear()
}
