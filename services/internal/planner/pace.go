package planner

// pace decides how long a region's rounds are, and when it rests.
//
// Short rounds come first, since they take the easy savings within milliseconds. Each one is three
// times as long as the last, up to a length that suits the region's size. A few events do not
// disturb this; many make the running round worthless, and the climb starts again.
type pace struct {
	rung      int
	resting   bool
	orders    int // that the running round can move
	stirred   int // orders affected by events since it began
	fruitless int // long rounds in a row without a gain
}

const (
	firstSteps = 2000
	// A round of fewer steps an order that finds nothing does not show that there is nothing.
	longStepsPerOrder = 200
	mostStepsPerOrder = 3000
	patience          = 3 // fruitless rounds before a rest
)

func (p *pace) steps() int64 {
	steps := int64(firstSteps)
	for range p.rung {
		steps *= 3
	}
	return steps
}

func (p *pace) begin(orders int) { p.orders, p.stirred = orders, 0 }

// stir notes events, and reports whether they make the running round worthless. The shortest is
// always let finish, or a flood of events would leave the plan to repairs alone.
func (p *pace) stir(orders int) bool {
	if orders > 0 {
		p.resting, p.fruitless = false, 0
		p.stirred += orders
	}
	return p.rung > 0 && p.stirred > p.orders/4
}

func (p *pace) end(gained bool) {
	long := p.steps() >= longStepsPerOrder*int64(p.orders)
	switch {
	case p.stirred > p.orders/4, p.stirred > 0 && !gained && long:
		p.restart() // the newest orders have had no search at all
		return
	case gained:
		p.fruitless = 0
	case long:
		p.fruitless++
	}
	if p.fruitless >= patience {
		p.rest()
	} else if 3*p.steps() <= mostStepsPerOrder*int64(p.orders) {
		p.rung++
	}
}

func (p *pace) restart() { p.rung, p.fruitless = 0, 0 }

func (p *pace) rest() { *p = pace{resting: true} }
