package vroom

import (
	"slices"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/model"
)

// addOrders gives the scenario an order for each job and each shipment.
func (f *File) addOrders() error {
	reserved, err := f.reservesRoom()
	if err != nil {
		return err
	}
	use := make([]placeUse, len(f.places))
	for _, t := range f.tasks {
		use[t.place].tasks++
	}
	for _, v := range f.vehicles {
		if v.start != nil {
			use[v.start.place].start = true
		}
	}
	unsplit := &model.Split{MaxParts: new(1)}
	for _, t := range f.tasks {
		if t.kind == pickupStep {
			continue
		}
		site := f.siteOf(t, use[t.place])
		order := model.Order{
			ID: t.order, Location: site.Location, Windows: site.Windows, Setup: site.Setup, Service: site.Service,
			Quantity: t.delivery.quantity(), Priority: int(t.priority), Skills: skillNames(t.skills), Split: unsplit, Meta: metaOf(t),
		}
		switch {
		case t.kind == deliveryStep:
			from := f.siteOf(t.mate, use[t.mate.place])
			order.Pickup = &model.Pickup{Location: from.Location, Windows: from.Windows, Service: from.Service}
		case reserved:
			room := slices.Clone(t.delivery)
			for i := range room {
				room[i] = max(room[i], t.pickup[i])
			}
			order.Quantity = room.quantity()
		case !t.pickup.empty():
			order.Kind, order.Quantity = model.Collection, t.pickup.quantity()
		}
		f.Scenario.Orders = append(f.Scenario.Orders, order)
	}
	return nil
}

// reservesRoom reports whether some job both delivers and picks up, which no order can. Every job
// then becomes a delivery of the larger of its two amounts. What fits at the start by that count
// fits all along the route, unless a shipment takes the room that a pickup still needs.
func (f *File) reservesRoom() (bool, error) {
	at := slices.IndexFunc(f.tasks, func(t *task) bool { return !t.delivery.empty() && !t.pickup.empty() })
	if at < 0 {
		return false, nil
	}
	field, exact := f.tasks[at].path+".pickup", true
	for d := range f.dimensions {
		var collected, shipped, rises, falls bool
		for _, t := range f.tasks {
			switch t.kind {
			case jobStep:
				collected, rises, falls = collected || t.pickup[d] > 0, rises || t.pickup[d] > t.delivery[d], falls || t.pickup[d] < t.delivery[d]
			case pickupStep:
				shipped = shipped || t.pickup[d] > 0
			}
		}
		if collected && shipped {
			return false, fault(field, "cannot be used beside a delivery while shipments and the pickups of jobs share entry %d of the capacity; make it two jobs", d)
		}
		exact = exact && (!rises || !falls)
	}
	if !exact {
		f.note(field, "stands beside a delivery, so every job keeps room for the larger of its two amounts all along its route, which is stricter than VROOM")
	}
	return true, nil
}

type placeUse struct {
	tasks int
	start bool // of some vehicle
}

// siteOf restates the times of a task. VROOM's windows bound the start of the setup, and the model's
// its end. So a setup that is always due is just more service. One that may be spared needs windows
// that hold either way.
func (f *File) siteOf(t *task, use placeUse) model.Site {
	setup, service := f.longest(t, t.setup, ".setup_per_type"), f.longest(t, t.service, ".service_per_type")
	narrow := slices.ContainsFunc(t.windows, func(w window) bool { return w.end-w.start < 2*setup })
	spared := use.tasks > 1 && t.kind != pickupStep && !narrow
	switch {
	case setup == 0:
	case spared && bounded(t.windows):
		f.note(t.path+".setup", "is planned to end within the time window, since other tasks share its place, which is stricter than VROOM")
	case use.start || use.tasks > 1 && !spared:
		f.note(t.path+".setup", "is planned for even where the vehicle is at its place already, which is stricter than VROOM")
	}
	if !spared {
		setup, service = 0, setup+service
	}
	site := model.Site{Location: t.location(), Setup: seconds(setup), Service: seconds(service)}
	if bounded(t.windows) {
		for _, w := range t.windows {
			site.Windows = append(site.Windows, model.Window{Start: stamp(w.start + setup), End: stamp(w.end)})
		}
	}
	return site
}

// longest returns the most that a time comes to on any vehicle with the skills for the task.
func (f *File) longest(t *task, time byType, field string) int64 {
	if len(time.types) == 0 {
		return time.usual
	}
	least, most := int64(unlimited), int64(0)
	for _, v := range f.vehicles {
		if v.skilledFor(t) {
			least, most = min(least, time.on(v)), max(most, time.on(v))
		}
	}
	if least < most {
		f.note(t.path+field, "is planned with the longest time of the vehicles that may serve it, which is stricter than VROOM")
	}
	return most
}

// metaOf carries a description into the other formats, unless it might be too long for them.
func metaOf(t *task) model.Meta {
	const longest = 2000
	if t.description == "" || len(t.description) > longest {
		return ""
	}
	text, _ := json.Marshal(map[string]string{"description": t.description}) // it was read as valid text
	return model.Meta(text)
}
