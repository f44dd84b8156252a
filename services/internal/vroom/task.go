package vroom

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// The types of step.
const (
	startStep    = "start"
	jobStep      = "job"
	pickupStep   = "pickup"
	deliveryStep = "delivery"
	breakStep    = "break"
	endStep      = "end"
)

// taskName is unique in a file, which an id alone is not.
type taskName struct {
	kind string
	id   identifier
}

func (n taskName) String() string { return fmt.Sprintf("%s %d", n.kind, n.id) }

// task is a job, or one end of a shipment.
type task struct {
	taskName
	spot
	demands
	path, description string
	order             model.ID
	mate              *task // the other end of a shipment
	setup, service    byType
	windows           []window // earliest first, and never empty
	delivery, pickup  amounts
}

// demands are what both ends of a shipment have in common.
type demands struct {
	skills   []whole
	priority int64
}

// byType is a time in seconds that may depend on the vehicle's type.
type byType struct {
	usual int64
	types map[string]whole
}

func (b byType) on(v *vehicle) int64 {
	if own, given := b.types[v.kind]; given {
		return int64(own)
	}
	return b.usual
}

func (b byType) validate(field string) error {
	var longest int64
	for name, time := range b.types {
		if longest = max(longest, int64(time)); name == "" {
			return fault(field+"_per_type", "must not have an empty type")
		}
	}
	return cmp.Or(atMost(field, b.usual, maxTaskTime, " s"), atMost(field+"_per_type", longest, maxTaskTime, " s"))
}

func (f *File) readTasks(r *request) error {
	if err := atMost("shipments", len(r.Jobs)+len(r.Shipments), model.MaxRegionOrders, " jobs and shipments"); err != nil {
		return err
	}
	for i := range r.Jobs {
		if err := f.readJob(fmt.Sprintf("jobs[%d]", i), &r.Jobs[i]); err != nil {
			return err
		}
	}
	for i := range r.Shipments {
		if err := f.readShipment(fmt.Sprintf("shipments[%d]", i), &r.Shipments[i]); err != nil {
			return err
		}
	}
	return nil
}

func (f *File) readJob(path string, e *jobEntry) error {
	if err := f.strangers(path, e, e.Unknown); err != nil {
		return err
	}
	t, err := f.readTask(path, jobStep, &e.taskFields)
	if err != nil {
		return err
	}
	field, delivery := ".delivery", e.Delivery
	if e.Delivery == nil && e.Pickup == nil {
		field, delivery = ".amount", e.Amount
	} else if e.Amount != nil {
		f.note(path+".amount", "has no effect beside delivery or pickup, as in VROOM")
	}
	var errs [3]error
	t.order = nameOf(t.id)
	t.delivery, errs[0] = f.readAmounts(path+field, delivery)
	t.pickup, errs[1] = f.readAmounts(path+".pickup", e.Pickup)
	t.demands, errs[2] = readDemands(path, e.Skills, e.Priority)
	return cmp.Or(errs[:]...)
}

func (f *File) readShipment(path string, e *shipmentEntry) error {
	if err := f.strangers(path, e, e.Unknown); err != nil {
		return err
	}
	readEnd := func(kind string, end *shipmentEnd) (*task, error) {
		if end == nil {
			return nil, fault(path+"."+kind, "is required")
		}
		if err := f.strangers(path+"."+kind, end, end.Unknown); err != nil {
			return nil, err
		}
		return f.readTask(path+"."+kind, kind, &end.taskFields)
	}
	from, fromErr := readEnd(pickupStep, e.Pickup)
	to, toErr := readEnd(deliveryStep, e.Delivery)
	amount, amountErr := f.readAmounts(path+".amount", e.Amount)
	common, err := readDemands(path, e.Skills, e.Priority)
	if err := cmp.Or(fromErr, toErr, amountErr, err); err != nil {
		return err
	}
	order := "shipment-" + nameOf(from.id)
	from.order, from.mate, from.demands, from.pickup = order, to, common, amount
	to.order, to.mate, to.demands, to.delivery = order, from, common, amount
	return nil
}

func readDemands(path string, skills []whole, priority *whole) (demands, error) {
	return demands{skills, priority.or(0)}, cmp.Or(
		atMost(path+".skills", len(skills), maxSkills, " entries"),
		atMost(path+".priority", priority.or(0), maxPriority, ""),
	)
}

func (f *File) readTask(path, kind string, e *taskFields) (*task, error) {
	if e.ID == nil {
		return nil, fault(path+".id", "is required")
	}
	t := &task{
		taskName: taskName{kind, *e.ID}, path: path, description: e.Description,
		setup: byType{e.Setup.or(0), e.SetupPerType}, service: byType{e.Service.or(0), e.ServicePerType},
	}
	if first := f.named[t.taskName]; first != nil {
		return nil, fault(path+".id", "repeats %d of %s", t.id, first.path)
	}
	var spotErr, windowsErr error
	t.spot, spotErr = f.readSpot(path+".location", e.Location, e.LocationIndex)
	t.windows, windowsErr = readWindows(path+".time_windows", e.TimeWindows)
	f.tasks, f.named[t.taskName], f.timed = append(f.tasks, t), t, f.timed || bounded(t.windows)
	return t, cmp.Or(spotErr, windowsErr, t.setup.validate(path+".setup"), t.service.validate(path+".service"))
}

// readWindows sorts windows, and joins those that overlap.
func readWindows(field string, given []window) ([]window, error) {
	if given == nil {
		return []window{always}, nil
	}
	if len(given) == 0 {
		return nil, fault(field, "must not be empty; leave it out to allow any time")
	}
	slices.SortFunc(given, func(a, b window) int { return cmp.Compare(a.start, b.start) })
	windows := []window{given[0]}
	for _, w := range given[1:] {
		if last := &windows[len(windows)-1]; w.start <= last.end {
			last.end = max(last.end, w.end)
		} else {
			windows = append(windows, w)
		}
	}
	return windows, atMost(field, len(windows), maxWindows, " entries")
}

func bounded(windows []window) bool { return len(windows) > 0 && windows[0] != always }
