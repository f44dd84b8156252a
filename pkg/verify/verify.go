// Package verify checks a plan against its problem, and shares no logic with the search.
//
// It drives every trip again, leg by leg, and keeps an account of each demand. Trips are of two
// sorts. A fixed trip is one that the problem gives, underway or frozen: it is a fact, so it may
// break rules, but the plan must then list exactly those as its violations. A free trip is one that
// the solver added, and may break none.
//
// The check is about validity, not quality: a plan that leaves every order unassigned can pass. It
// takes one pass over the plan, and is quick enough to run on every version that is published.
package verify

import (
	"errors"
	"fmt"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Plan returns nil if plan is a valid answer to p, and otherwise an error that lists its faults,
// one a line. It does not look at the plan's version or hash.
func Plan(p *model.Problem, plan *model.Plan) error {
	if plan == nil {
		return errors.New("there is no plan")
	}
	c := &checker{p: p, accounts: openAccounts(p), breaches: map[breach]string{}}
	if plan.Region != p.Region {
		c.fault("the plan is for region %q, not %q", plan.Region, p.Region)
	}
	if !same(plan.Now, p.Now) {
		c.fault("the plan is made at %s, but the problem at %s", c.show(plan.Now), c.showTime(p.Now))
	}
	cost, complete := c.routes(plan.Routes)
	if cost = cost.Plus(c.unassigned(plan.Unassigned)); complete {
		c.cost(plan.Cost, cost)
	}
	c.closeAccounts()
	c.violations(plan.Violations)
	return errors.Join(c.faults...)
}

type checker struct {
	p        *model.Problem
	accounts map[model.ID]*account
	breaches map[breach]string // by fixed trips, each with its description
	faults   []error
}

func (c *checker) fault(format string, args ...any) {
	c.faults = append(c.faults, fmt.Errorf(format, args...))
}

func (c *checker) cost(stated, actual model.Cost) {
	for _, part := range []struct {
		name           string
		stated, actual model.Money
	}{
		{"fixed", stated.Fixed, actual.Fixed},
		{"distance", stated.Distance, actual.Distance},
		{"driving", stated.Driving, actual.Driving},
		{"time", stated.Time, actual.Time},
		{"overtime", stated.Overtime, actual.Overtime},
		{"late", stated.Late, actual.Late},
		{"outsourced", stated.Outsourced, actual.Outsourced},
		{"total", stated.Total, actual.Total},
	} {
		if part.stated != part.actual {
			c.fault("cost.%s is %v, but the routes come to %v", part.name, part.stated, part.actual)
		}
	}
}

func same(stated time.Time, actual model.Time) bool {
	return stated.Equal(time.UnixMilli(int64(actual)))
}

func (c *checker) show(t time.Time) string { return t.In(c.p.Zone).Format(time.RFC3339Nano) }

func (c *checker) showTime(t model.Time) string { return c.show(t.In(c.p.Zone)) }

// exactly keeps the milliseconds that Duration.String drops, since a fault may be no larger.
func exactly(d model.Duration) time.Duration { return time.Duration(d) * time.Millisecond }
