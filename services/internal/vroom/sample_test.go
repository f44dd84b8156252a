package vroom_test

import (
	"math/rand/v2"

	"github.com/waybill-planner/waybill/pkg/model"
)

type object = map[string]any

// sampler draws small problems. Each has its own choice of features, so that they meet in many ways.
type sampler struct {
	*rand.Rand
	features map[string]bool
	epoch    int
	points   [][]float64
	size     int // of amounts
}

// sample returns a problem twice: as Waybill gets it, and with the matrices that pyvroom needs.
func sample(seed uint64) (ours, theirs object) {
	s := &sampler{Rand: rand.New(rand.NewPCG(seed, 0)), features: map[string]bool{}}
	if s.size = s.IntN(3); s.has("epoch") {
		s.epoch = 1_790_000_000
	}
	for range 4 + s.IntN(12) {
		s.points = append(s.points, []float64{float64(48_000+s.IntN(1000)) / 1e4, float64(457_000+s.IntN(1000)) / 1e4})
	}
	vehicles, jobs, shipments := []object{}, []object{}, []object{}
	for id := range 1 + s.IntN(4) {
		vehicles = append(vehicles, s.vehicle(id))
	}
	for id := range 3 + s.IntN(12) {
		jobs = append(jobs, s.job(id))
	}
	for id := 0; s.has("shipments") && id < 4; id++ {
		shipments = append(shipments, s.shipment(id))
	}
	ours = object{"vehicles": vehicles, "jobs": jobs, "shipments": shipments}
	theirs = object{"vehicles": vehicles, "jobs": jobs, "shipments": shipments}
	switch {
	case s.estimated():
		theirs["matrices"] = object{"car": s.estimates()}
	case !s.has("profiles") && !s.has("distances") && !s.has("costs matrix"):
		ours["matrix"] = s.matrix(900)
		theirs["matrix"] = ours["matrix"]
	default:
		ours["matrices"] = object{"car": s.matrices(s.has("costs matrix")), "bike": s.matrices(false)}
		theirs["matrices"] = ours["matrices"]
	}
	return ours, theirs
}

func (s *sampler) has(feature string) bool {
	if _, chosen := s.features[feature]; !chosen {
		s.features[feature] = s.IntN(5) < 2
	}
	return s.features[feature]
}

// often is true for half the entries of a problem that has the feature.
func (s *sampler) often(feature string) bool { return s.has(feature) && s.IntN(2) == 0 }

func (s *sampler) estimated() bool { return s.has("no matrices") && s.has("coordinates") }

func (s *sampler) place(entry object, field string, index int) {
	if entry[field+"_index"] = index; s.has("coordinates") {
		entry[field] = s.points[index]
	}
}

func (s *sampler) amounts(least, spread int) (amounts []int) {
	for range s.size {
		amounts = append(amounts, least+s.IntN(spread))
	}
	return amounts
}

func (s *sampler) windows(from, spread int) (windows [][]int) {
	for at := s.epoch + from; len(windows) == 0 || s.IntN(3) == 0 && len(windows) < 3; {
		opens := at + 1 + s.IntN(spread)
		at = opens + s.IntN(2500)
		windows = append(windows, []int{opens, at})
	}
	return windows
}

func (s *sampler) vehicle(id int) object {
	v, costs := object{"id": 7 * id, "description": "véhicule"}, object{}
	if s.size > 0 {
		v["capacity"] = s.amounts(8, 20)
	}
	start, end := s.IntN(2), s.IntN(3)
	if open := s.often("open"); !open || id%2 == 0 {
		if s.place(v, "start", start); !open {
			s.place(v, "end", end)
		}
	} else {
		s.place(v, "end", end)
	}
	bike := !s.estimated() && s.often("profiles")
	if bike {
		v["profile"] = "bike"
	}
	metered := bike || s.estimated() || !s.has("costs matrix")
	distances := metered && (s.estimated() || s.has("distances"))
	for _, field := range []struct {
		owner object
		name  string
		used  bool
		value any
	}{
		{v, "time_window", true, []int{s.epoch + s.IntN(1000), s.epoch + 11_000 + s.IntN(4000)}},
		{v, "skills", true, []int{s.IntN(2), 2}},
		{v, "type", true, []string{"small", "large"}[s.IntN(2)]},
		{v, "speed_factor", true, float64(30+s.IntN(200)) / 100},
		{v, "max_tasks", true, s.IntN(8)},
		{v, "max_travel_time", metered, 500 + s.IntN(3000)},
		{v, "max_distance", distances, 4000 + s.IntN(30_000)},
		{costs, "fixed", true, s.IntN(2000)},
		{costs, "per_hour", metered, s.IntN(9000)},
		{costs, "per_km", distances, s.IntN(300)},
	} {
		if field.used && s.often(field.name) {
			field.owner[field.name] = field.value
		}
	}
	if v["costs"] = costs; s.has("per_task_hour") {
		costs["per_task_hour"] = 1234
	}
	if s.often("breaks") {
		first := object{"id": 1, "service": 300 * s.IntN(3), "time_windows": s.windows(1000, 2000)[:1], "description": "rest"}
		second := object{"id": 0, "service": 200}
		if s.IntN(2) == 0 {
			second["time_windows"] = s.windows(5000, 2000)
		}
		v["breaks"] = []object{first, second}[:1+s.IntN(2)]
	}
	return v
}

func (s *sampler) task(id int) object {
	t := object{"id": id, "service": s.IntN(400)}
	s.place(t, "location", s.IntN(len(s.points)))
	for _, field := range []struct {
		name  string
		value any
	}{
		{"setup", s.IntN(400)}, {"time_windows", s.windows(0, 6000)}, {"description", "a \"task\""},
		{"service_per_type", object{"small": s.IntN(600)}}, {"setup_per_type", object{"large": s.IntN(300)}},
	} {
		if s.often(field.name) {
			t[field.name] = field.value
		}
	}
	return t
}

func (s *sampler) demands(entry object) object {
	if s.often("skills") {
		entry["skills"] = []int{s.IntN(3)}
	}
	if s.often("priority") {
		entry["priority"] = s.IntN(101)
	}
	return entry
}

func (s *sampler) job(id int) object {
	job := s.demands(s.task(id))
	fields := [][]string{{"delivery"}, {"amount"}, {"pickup"}, {}}[s.IntN(4)]
	if !s.has("shipments") && s.often("both") {
		fields = []string{"delivery", "pickup"}
	}
	for _, field := range fields {
		if s.size > 0 {
			job[field] = s.amounts(0, 9)
		}
	}
	return job
}

func (s *sampler) shipment(id int) object {
	shipment := s.demands(object{"pickup": s.task(id), "delivery": s.task(3 - id)})
	if s.size > 0 {
		shipment["amount"] = s.amounts(0, 9)
	}
	return shipment
}

func (s *sampler) matrix(spread int) (rows [][]int) {
	for i := range s.points {
		row := make([]int, len(s.points))
		for j := range row {
			if i != j || s.often("diagonal") {
				row[j] = 1 + s.IntN(spread)
			}
		}
		rows = append(rows, row)
	}
	// No detour is quicker, as on roads. VROOM bars a vehicle from a task that it cannot serve alone.
	for via := range rows {
		for i := range rows {
			for j := range rows {
				rows[i][j] = min(rows[i][j], rows[i][via]+rows[via][j])
			}
		}
	}
	return rows
}

func (s *sampler) matrices(costs bool) object {
	m := object{"durations": s.matrix(900)}
	if s.has("distances") {
		m["distances"] = s.matrix(9000)
	}
	if costs {
		m["costs"] = s.matrix(500)
	}
	return m
}

func (s *sampler) estimates() object {
	travel := model.NewTravel(model.TravelSettings{}, model.Table{})
	var durations, distances [][]int64
	for _, a := range s.points {
		times, lengths := make([]int64, len(s.points)), make([]int64, len(s.points))
		for j, b := range s.points {
			leg := travel.Leg(new(travel.Place(model.LatLon(a[1], a[0]))), new(travel.Place(model.LatLon(b[1], b[0]))))
			times[j], lengths[j] = int64(leg.Duration/model.Second), int64(leg.Distance)
		}
		durations, distances = append(durations, times), append(distances, lengths)
	}
	return object{"durations": durations, "distances": distances}
}
