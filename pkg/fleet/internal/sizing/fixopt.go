package sizing

import (
	"context"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/internal/integer"
	"github.com/waybill-planner/waybill/pkg/internal/milp"
)

const blockSize = 5

// FixAndOptimize builds a plan block by block and improves it block by block, for each of four orders of
// the blocks, and tries other fleets for the best. Its ctx must have a deadline.
func FixAndOptimize(ctx context.Context, in *Instance, solver milp.Solver, o Options) (Result, error) {
	if err := in.checkSize(); err != nil || len(in.customers) == 0 {
		return Result{}, err
	}
	// The greedy plan is the answer only if no order gives one, or if there is a plan to start from.
	greedy := newState(in)
	greedy.construct(ctx, o)
	var best *state
	orders := blockOrders(in.everyone(), o.Seed)
	deadline, _ := ctx.Deadline()
	building, cancel := context.WithTimeout(ctx, time.Until(deadline)/5*4)
	defer cancel()
	for i, blocks := range orders {
		// An order may take more than its share, since one that is cut short is worth nothing.
		turn, cancel := portion(building, (len(orders)-i+1)/2)
		s, err := relaxAndFix(turn, in, solver, blocks, o)
		if s != nil {
			s.improve(turn, blocks)
			if best == nil || s.score().beats(best.score()) {
				best = s
			}
		}
		if cancel(); err != nil {
			return Result{}, err
		}
	}
	var notes []string
	if best == nil {
		notes = []string{"No order of the blocks served every customer in time, so this plan began as a greedy one."}
	}
	if best == nil || o.From != nil {
		if greedy.improve(ctx, orders[0]); best == nil || !best.score().beats(greedy.score()) {
			best = greedy
		}
	}
	return Result{Places: reviewFleet(ctx, best, o.Seed), Notes: notes}, nil
}

// blockOrders returns the thesis's orders for four blocks. For any other number it returns the natural
// one and up to three random ones.
func blockOrders(customers []int32, seed uint64) (orders [][][]int32) {
	b := slices.Collect(slices.Chunk(customers, blockSize))
	if len(b) == 4 {
		return [][][]int32{b, {b[3], b[1], b[2], b[0]}, {b[2], b[3], b[1], b[0]}, {b[1], b[2], b[3], b[0]}}
	}
	r := integer.Random(seed)
	for range 4 {
		if !slices.ContainsFunc(orders, func(order [][]int32) bool { return slices.EqualFunc(order, b, slices.Equal) }) {
			orders = append(orders, slices.Clone(b))
		}
		b = shuffled(&r, b)
	}
	return orders
}

// relaxAndFix decides one block after another, with those to come fractional. A block that cannot be placed
// is merged with the one before. It returns nil if there is no plan, or no time.
func relaxAndFix(ctx context.Context, in *Instance, solver milp.Solver, blocks [][]int32, o Options) (*state, error) {
	s := newState(in)
	blocks = slices.Clone(blocks)
	for b := 0; b < len(blocks); {
		if ctx.Err() != nil {
			return nil, nil
		}
		whole := make([]bool, len(in.customers))
		for _, c := range blocks[b] {
			whole[c] = true
			s.lift(c)
		}
		m := newMIP(in, form{fixed: s.places, whole: whole, earlyDays: true, tight: true, covers: o.CoverCuts, seed: o.Seed})
		turn, cancel := portion(ctx, min(len(blocks)-b, 2))
		// A step's cost is only a guide, so the last ten-thousandth of it is not worth proving.
		solved, err := solver.Solve(turn, &m.Model, milp.Options{Gap: m.floor() / 1e4})
		cancel()
		switch {
		case err != nil:
			return nil, err
		case solved.Values != nil:
			s = m.read(solved.Values)
			b++
		case solved.Status == milp.Infeasible && b > 0:
			blocks = slices.Replace(blocks, b-1, b+1, slices.Concat(blocks[b-1], blocks[b]))
			b--
		default:
			return nil, nil
		}
	}
	if s.unserved > 0 {
		return nil, nil
	}
	return s, nil
}

// floor returns a cost in whole currency that no plan is below.
func (in *Instance) floor() (cost float64) {
	for c := range in.customers {
		cost += float64(in.leastPrice(int32(c))) / coin
	}
	return cost
}

// improve gives each block its best places while the others stay, and starts again after any gain.
func (s *state) improve(ctx context.Context, blocks [][]int32) {
	for b := 0; b < len(blocks) && ctx.Err() == nil; b++ {
		before := s.score()
		d := descent{state: s, pool: s.pool(), block: blocks[b], best: before}
		for _, v := range s.owned() { // an earlier plan may use any
			if !slices.Contains(d.pool, v) {
				d.pool = append(d.pool, v)
			}
		}
		var rest int64
		for _, c := range d.block {
			d.kept = append(d.kept, s.lift(c))
			rest += s.leastPrice(c)
		}
		d.place(ctx, 0, rest)
		for i, c := range d.block {
			s.put(c, d.kept[i])
		}
		if d.best.beats(before) {
			b = -1
		}
	}
}

// descent tries all places for a block's customers, depth first, which needs no outside solver.
type descent struct {
	*state
	pool, block []int32
	kept        []Place
	best        score
}

// place goes on from the block's i-th customer. Those still to be placed cost at least rest.
func (d *descent) place(ctx context.Context, i int, rest int64) {
	left := len(d.block) - i
	if !(score{d.unserved - left, d.score().cost + rest}).beats(d.best) || ctx.Err() != nil {
		return
	}
	if left == 0 {
		d.best = d.score()
		for j, c := range d.block {
			d.kept[j] = d.places[c]
		}
		return
	}
	c := d.block[i]
	rest -= d.leastPrice(c)
	for _, v := range d.pool {
		// Idle vehicles of a type are alike, and so are a vehicle's idle weekdays.
		if d.vehicles[v].customers == 0 && v != d.spare(d.kind(v), nil) {
			continue
		}
		slots := &d.vehicles[v].slots
		for _, at := range d.patterns {
			at.Vehicle = v
			if at.Day > 0 && slots[at.Day].present == 0 && slots[at.Day-1].present == 0 || !d.fits(c, at) {
				continue
			}
			d.put(c, at)
			d.place(ctx, i+1, rest)
			d.lift(c)
		}
	}
	d.place(ctx, i+1, rest)
}
