package desk

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/osrm"
)

// Enquiry asks what an order would cost in each of some windows or, without any, as it is.
type Enquiry struct {
	Order   model.Order    `json:"order"` // it needs no id
	Windows []model.Window `json:"windows,omitempty"`
}

// Validate refuses what an order.upserted would be refused for.
func (e Enquiry) Validate() error {
	e.Order.ID = cmp.Or(e.Order.ID, "quote")
	if err := model.Within("order", e.Order.Validate()); err != nil {
		return err
	}
	e.Order.Windows = e.Windows
	return e.Order.Validate()
}

// Quotes answer an Enquiry, window by window.
type Quotes struct {
	Region  string  `json:"region"`
	Version int64   `json:"version"` // of the plan that they hold for
	Quotes  []Quote `json:"quotes"`
}

// Quote is the offer for one window.
type Quote struct {
	Window *Window `json:"window,omitzero"`
	routing.Offer
}

// Window is one of an enquiry's, in the region's zone.
type Window struct {
	Start time.Time `json:"start,omitzero"`
	End   time.Time `json:"end,omitzero"`
}

const roadsWait = 5 * time.Second

// Quote answers a valid enquiry, and changes nothing. An open order of the same id is taken out first,
// unless it is loaded or frozen, so that a customer can ask for another window.
func (d *Desk) Quote(ctx context.Context, region string, e Enquiry) (*Quotes, error) {
	var scope dispatch.Scope
	if err := d.Look(ctx, region, func(m *dispatch.Mirror) { scope = m.Scope() }); err != nil {
		return nil, err
	}
	p := *scope.Problem
	if at := slices.IndexFunc(p.Demands, func(d model.Demand) bool { return d.Order.ID == e.Order.ID }); at >= 0 {
		p.Demands = slices.Concat(p.Demands[:at], p.Demands[at+1:])
	}
	if scope.Travel.Source == model.OSRM {
		ctx, cancel := context.WithTimeout(ctx, roadsWait)
		defer cancel()
		if err := d.roads.Measure(ctx, osrm.Around(&p, &e.Order), func(measured []model.Measurement) error {
			for _, m := range measured {
				scope.Table = scope.Table.With(m)
			}
			return nil
		}); err != nil {
			return nil, fmt.Errorf("the order's place cannot be measured: %w", err)
		}
		p.Travel = model.NewTravel(scope.Travel, scope.Table)
	}

	orders := slices.Repeat([]model.Order{e.Order}, max(len(e.Windows), 1))
	answer := &Quotes{Region: region, Version: scope.Plan.Version, Quotes: make([]Quote, len(orders))}
	inZone := func(s model.Stamp) (t time.Time) {
		if !s.IsZero() {
			t = s.Or(0, p.Zone).In(p.Zone)
		}
		return t
	}
	for i, w := range e.Windows {
		orders[i].Windows, answer.Quotes[i].Window = e.Windows[i:i+1], &Window{inZone(w.Start), inZone(w.End)}
	}
	offers, err := routing.Quote(&p, scope.Plan, orders)
	for i, offer := range offers {
		answer.Quotes[i].Offer = offer
	}
	return answer, err
}
