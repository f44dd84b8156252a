package osrm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Measure fills gaps, and hands the measurements to take as they come, a few at a time. A point that
// is far from every road is unreachable, like one on an island, and holds up no other. Neither does a
// profile whose server fails. The client may be nil, and then has no server for any.
func (c *Client) Measure(ctx context.Context, gaps []Gap, take func([]model.Measurement) error) error {
	var ready []model.Measurement
	var faults []error
	cells, failed, offRoad := 0, map[model.ID]bool{}, map[model.ID]map[model.ID]bool{}
	for i, gap := range gaps {
		if offRoad[gap.Profile] == nil {
			offRoad[gap.Profile] = map[model.ID]bool{}
		}
		if !failed[gap.Profile] {
			if m, err := c.measure(ctx, gap, offRoad[gap.Profile]); err != nil {
				failed[gap.Profile], faults = true, append(faults, err)
			} else {
				ready, cells = append(ready, m), cells+len(gap.From)*len(gap.To)
			}
		}
		if cells >= 4*gapCells || cells > 0 && i == len(gaps)-1 {
			if err := take(ready); err != nil {
				return err
			}
			ready, cells = nil, 0
		}
	}
	return errors.Join(faults...)
}

// filling is the work on one gap.
type filling struct {
	*Client
	server  *server
	gap     Gap
	offRoad map[model.ID]bool
	model.Measurement
}

func (c *Client) measure(ctx context.Context, gap Gap, offRoad map[model.ID]bool) (model.Measurement, error) {
	if c == nil || c.servers[gap.Profile] == nil {
		return model.Measurement{}, fmt.Errorf("--osrm names no server for %s", whose(gap.Profile))
	}
	f := filling{c, c.servers[gap.Profile], gap, offRoad, model.Measurement{Profile: gap.Profile}}
	var rows, columns []int
	for j, l := range gap.To {
		f.To, columns = append(f.To, l.RoadID()), append(columns, j)
	}
	for i, l := range gap.From {
		f.From, rows = append(f.From, l.RoadID()), append(rows, i)
		f.Durations, f.Distances = append(f.Durations, make([]*model.Duration, len(gap.To))), append(f.Distances, make([]*model.Distance, len(gap.To)))
	}
	return f.Measurement, f.fill(ctx, rows, columns)
}

// fill measures some rows and columns, in as many tables as the server's limits ask for.
func (f *filling) fill(ctx context.Context, rows, columns []int) error {
	rows = slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return f.offRoad[f.From[i]] })
	columns = slices.DeleteFunc(slices.Clone(columns), func(j int) bool { return f.offRoad[f.To[j]] })
	cells := int64(len(rows) * len(columns))
	switch {
	case cells == 0:
		return nil
	case cells > f.server.cells.Load() || len(rows)+len(columns) > mostPoints:
		return f.fillHalves(ctx, rows, columns)
	}
	from, to := pick(f.gap.From, rows), pick(f.gap.To, columns)
	answer, err := f.table(ctx, f.server, from, to)
	switch {
	case errors.Is(err, errTooBig) && cells > 1:
		f.server.cells.Store(max(min(f.server.cells.Load(), cells*2/3), 1))
		return f.fillHalves(ctx, rows, columns)
	case errors.Is(err, errNoSegment):
		known := len(f.offRoad)
		if probing := f.findOffRoad(ctx, slices.Concat(from, to)); probing != nil || len(f.offRoad) == known {
			return errors.Join(err, probing)
		}
		return f.fill(ctx, rows, columns)
	case err != nil:
		return err
	}
	for i, row := range answer.Durations {
		for j, seconds := range row {
			f.set(rows[i], columns[j], seconds, answer.Distances[i][j])
		}
	}
	return nil
}

func (f *filling) fillHalves(ctx context.Context, rows, columns []int) (err error) {
	if len(rows) >= len(columns) {
		if err = f.fill(ctx, rows[:len(rows)/2], columns); err == nil {
			err = f.fill(ctx, rows[len(rows)/2:], columns)
		}
	} else if err = f.fill(ctx, rows, columns[:len(columns)/2]); err == nil {
		err = f.fill(ctx, rows, columns[len(columns)/2:])
	}
	return err
}

func pick(locations []model.Location, indexes []int) []model.Location {
	picked := make([]model.Location, len(indexes))
	for i, index := range indexes {
		picked[i] = locations[index]
	}
	return picked
}

// findOffRoad halves a list of points until it has those that fail a table. OSRM's message names at
// most the first of them, in words that differ between its versions.
func (f *filling) findOffRoad(ctx context.Context, points []model.Location) error {
	if points = slices.DeleteFunc(slices.Clone(points), func(l model.Location) bool { return f.offRoad[l.RoadID()] }); len(points) == 0 {
		return nil
	}
	_, err := f.table(ctx, f.server, points[:1], points)
	switch {
	case errors.Is(err, errNoSegment) && len(points) == 1:
		f.offRoad[points[0].RoadID()] = true
		return nil
	case len(points) > 1 && (errors.Is(err, errNoSegment) || errors.Is(err, errTooBig)):
		if err := f.findOffRoad(ctx, points[:len(points)/2]); err != nil {
			return err
		}
		return f.findOffRoad(ctx, points[len(points)/2:])
	default:
		return err
	}
}

// set keeps whole seconds, as estimates have. OSRM can give a little less than nothing for two points
// on one piece of road.
func (f *filling) set(i, j int, seconds, metres *float64) {
	const longest = 1e9 // metres
	if seconds == nil || metres == nil || *seconds > float64(model.MaxLeg/model.Second) || *metres > longest {
		return
	}
	f.Durations[i][j] = new(model.Duration(math.Round(max(*seconds, 0))) * model.Second)
	f.Distances[i][j] = new(model.Distance(math.Round(max(*metres, 0))))
}

// Complete puts a scenario on OSRM, and measures all that it lacks.
func (c *Client) Complete(ctx context.Context, s *model.Scenario) error {
	s.Region.Travel.Source = model.OSRM
	p, err := s.Problem()
	if err != nil {
		return err
	}
	return c.Measure(ctx, new(Survey).Gaps(p), func(measured []model.Measurement) error {
		s.Travel = append(s.Travel, measured...)
		return nil
	})
}
