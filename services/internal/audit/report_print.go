package audit

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/routing"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/format"
	"github.com/waybill-planner/waybill/services/internal/state"
)

func count(n int64, noun string) string { return format.Count(int(n), noun) }

// WriteTable writes the report for people, after the scene if there is one.
func (r *Report) WriteTable(w io.Writer) error {
	if r.Scene != nil {
		if err := writeScene(w, r.Scene, r.FindingCount > 0); err != nil {
			return err
		}
	}
	s := format.NewColumns()
	s.Row("Region", r.Region)
	s.Rowf("Read", "%s and %s", count(r.LogRecords, "log record"), r.Versions.describe())
	s.Rowf("Digests hold", "%s", r.Chained.describe())
	s.Rowf("Hashes hold", "%s", r.Hashed.describe())
	s.Rowf("Verified", "%s", r.Verified.describe())
	if r.Recomputed != nil {
		s.Rowf("Recomputed", "%s", r.Recomputed.describe())
	}
	for _, engine := range slices.Sorted(maps.Keys(r.OtherEngines)) {
		s.Rowf("Other engine", "%s of engine %q: verified but not recomputed, since this build has %q", count(r.OtherEngines[engine], "version"), engine, routing.Engine)
	}
	if r.BySolver > 0 {
		s.Rowf("By a solver", "%s: verified but not recomputed, since a MIP solver's plan depends on its time", count(r.BySolver, "version"))
	}
	if skipped := r.Skipped.describe(); skipped != "" {
		s.Row("Passed over", skipped)
	}
	if r.Uncovered != nil {
		s.Rowf("Not covered", "%s after the last version, which no digest vouches for", count(*r.Uncovered, "log record"))
	}
	if r.Versions.Count > 0 {
		s.Row("Last hash", r.Hash)
		s.Rowf("Last digest", "%s, at offset %d of partition %d", r.Log.Digest, r.Log.Offset, r.Log.Partition)
	}
	for _, level := range r.Levels {
		level.write(s)
	}
	s.Row()
	for _, finding := range r.Findings {
		s.Row(finding)
	}
	switch more := r.FindingCount - len(r.Findings); {
	case more > 0:
		s.Row(fmt.Sprintf("and %d more", more))
	case r.FindingCount > 0:
	case r.Versions.Count == 0:
		s.Row("There is no version, so nothing could be checked: no planner has run yet, or the plans are gone.")
	default:
		s.Row("The replay agrees. To prove later that this history still stands, keep this elsewhere:")
		s.Row(fmt.Sprintf("  --expect %d:%s:%s", r.Versions.Last, r.Hash, r.Log.Digest))
		for _, level := range r.Levels {
			if level.Versions.Count > 0 {
				s.Row(fmt.Sprintf("  --expect %s:%d:%s:%s", level.Kind, level.Versions.Last, level.Hash, level.Log.Digest))
			}
		}
	}
	return s.Print(w)
}

func (l *LevelReport) write(s *format.Columns) {
	s.Row()
	s.Rowf("Level", "%s, %s", l.Kind, l.Versions.describe())
	s.Row("Digests hold", l.Chained.describe())
	s.Row("Hashes hold", l.Hashed.describe())
	s.Row("Verified", l.Verified.describe())
	if l.Recomputed != nil {
		s.Row("Recomputed", l.Recomputed.describe())
	}
	for _, engine := range slices.Sorted(maps.Keys(l.OtherEngines)) {
		s.Rowf("Other engine", "%s of engine %q: neither verified nor recomputed, since this build has other rules", count(l.OtherEngines[engine], "version"), engine)
	}
	released := fmt.Sprintf("%s, %d as their versions ask", count(l.Releases.Count, "event"), l.Releases.Agreed)
	if l.Releases.Late > 0 {
		released += fmt.Sprintf(", %d late from replaced owners", l.Releases.Late)
	}
	s.Row("Released", released)
}

func (s Span) describe() string {
	switch s.Count {
	case 0:
		return "no version"
	case s.Last - s.First + 1:
		return versionRange(s.First, s.Last)
	default:
		return fmt.Sprintf("%d of %s", s.Count, versionRange(s.First, s.Last))
	}
}

func (s Skipped) describe() string {
	var parts []string
	add := func(n int64, noun, rest string) {
		if n > 0 {
			parts = append(parts, count(n, noun)+rest)
		}
	}
	add(s.Claims, "claim", "")
	add(s.Repeats, "repeat", "")
	add(s.Replaced, "late record", " of replaced owners")
	add(s.Unfinished, "part", " of unfinished versions")
	add(s.OtherKinds, "record", " of other kinds")
	return strings.Join(parts, ", ")
}

func writeScene(w io.Writer, scene *dispatch.Scene, doubtful bool) error {
	s := format.NewColumns()
	if doubtful {
		s.Row("The history does not replay, so this may not be what the planner knew. The findings are at the end.")
		s.Row()
	}
	s.Rowf("Clock", "%s, at log offset %d", scene.Now.Format(time.RFC3339), scene.Log.Offset)
	s.Row("Settings", string(state.Encode(scene.Settings)))
	heading := func(title string, rows int, columns ...any) {
		s.Row()
		if s.Row(fmt.Sprintf("%s: %d", title, rows)); rows > 0 {
			s.Row(append([]any{""}, columns...)...)
		}
	}
	heading("Depots", len(scene.Depots), "DEPOT", "LOCATION")
	for _, depot := range scene.Depots {
		s.Row("", depot.ID, depot.Location)
	}
	heading("Vehicles", len(scene.Vehicles), "VEHICLE", "STATE", "DEPOT", "CAPACITY", "LAST SEEN")
	fleets := map[model.ID]model.Vehicle{}
	for _, fleet := range scene.Fleets {
		fleets[fleet.ID] = fleet
	}
	for _, v := range scene.Vehicles {
		capacity, seen := "any", ""
		if fleet := fleets[v.Fleet]; len(fleet.Capacity) > 0 {
			capacity = fleet.Capacity.String()
		}
		if v.Position.Validate() == nil {
			seen = v.Position.String()
		}
		s.Row("", v.ID, v.State, fleets[v.Fleet].Depot, capacity, seen)
	}
	heading("Orders", len(scene.Orders), "ORDER", "STATE", "QUANTITY", "VEHICLES", "REASON")
	for _, o := range scene.Orders {
		s.Row("", o.Order.ID, o.Status.State, o.Order.Quantity, joinIDs(o.Status.Vehicles), o.Status.Reason)
	}
	heading("Parked events", scene.ParkedCount, "SOURCE", "ID", "TYPE", "WAITS FOR", "SINCE")
	for _, e := range scene.Parked {
		s.Row("", e.Source, e.ID, e.Type, e.WaitsFor, e.Since.Format(time.RFC3339))
	}
	if len(scene.Levels) > 0 {
		heading("Levels", len(scene.Levels), "LEVEL", "VERSION", "OF", "LOG OFFSET")
	}
	for _, v := range scene.Levels {
		s.Row("", v.Kind, v.Version, v.Now.Format(time.RFC3339), v.Log.Offset)
	}
	s.Row()
	if scene.Plan == nil {
		s.Row("No plan had been published yet.")
		s.Row()
		return s.Print(w)
	}
	s.Row(fmt.Sprintf("Plan version %d, of %s", scene.Plan.Version, scene.Plan.Now.Format(time.RFC3339)))
	writePlan, err := new(format.File).Writer("table")
	if err == nil {
		err = s.Print(w)
	}
	if err == nil {
		err = writePlan(w, scene.Plan)
	}
	if err == nil {
		_, err = fmt.Fprintln(w)
	}
	return err
}

func joinIDs(ids []model.ID) string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = string(id)
	}
	return strings.Join(names, ", ")
}
