package lp

import "slices"

// journal holds what was overwritten since the last Commit.
type journal struct {
	epoch     int64
	oldStates []oldState
	oldDuals  []Entry
	added     []int32
}

type oldState struct {
	column int32
	state
}

// Mark is a solved state to return to.
type Mark struct {
	states, duals, added, dropped, etas, factorings int
	value                                           float64
}

func (p *Program) edit(j int32) *column {
	c := &p.columns[j]
	if c.saved != p.epoch {
		c.saved, p.oldStates = p.epoch, append(p.oldStates, oldState{j, c.state})
	}
	return c
}

// Mark returns the present state, which holds until Commit.
func (p *Program) Mark() Mark {
	p.epoch++
	return Mark{len(p.oldStates), len(p.oldDuals), len(p.added), len(p.dropped), len(p.etas), p.factorings, p.value}
}

// Undo takes back all changes since a mark.
func (p *Program) Undo(m Mark) {
	for _, old := range slices.Backward(p.oldStates[m.states:]) {
		if p.columns[old.column].state = old.state; old.slot >= 0 {
			p.head[old.slot] = old.column
		}
	}
	for _, old := range slices.Backward(p.oldDuals[m.duals:]) {
		p.duals[old.At] = old.Value
	}
	for _, j := range slices.Backward(p.added[m.added:]) {
		p.release(j)
	}
	p.oldStates, p.oldDuals, p.added, p.dropped = p.oldStates[:m.states], p.oldDuals[:m.duals], p.added[:m.added], p.dropped[:m.dropped]
	p.value, p.dirty, p.suspects = m.value, p.dirty[:0], p.suspects[:0]
	p.repriced.clear()
	if p.epoch++; p.factorings == m.factorings {
		p.truncate(m.etas)
	} else {
		p.refactor()
	}
}

// Commit makes the changes final.
func (p *Program) Commit() {
	p.oldStates, p.oldDuals, p.added = p.oldStates[:0], p.oldDuals[:0], p.added[:0]
	p.epoch++
	p.dropped = slices.DeleteFunc(p.dropped, func(j int32) bool {
		gone := p.columns[j].slot < 0 && p.columns[j].x == 0
		if gone {
			p.release(j)
		}
		return gone
	})
	if len(p.etas) > p.spikes && p.wasted > p.factoringWork() {
		p.refactor()
	}
}
