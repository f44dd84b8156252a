package gateway

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/audit"
	"github.com/waybill-planner/waybill/services/internal/desk"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/format"
)

// query returns a request's parameters. A mistyped one would otherwise give an answer to another question.
func query(r *http.Request, known ...string) (url.Values, error) {
	values, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, refuse(http.StatusBadRequest, "the query cannot be read: %.200v", err)
	}
	for name := range values {
		if !slices.Contains(known, name) {
			return nil, refuse(http.StatusBadRequest, "there is no parameter %.40q; this route takes %s", name, strings.Join(known, ", "))
		}
	}
	return values, nil
}

func wholeIn(values url.Values, name string, least, absent int64) (int64, error) {
	if !values.Has(name) {
		return absent, nil
	}
	number, err := strconv.ParseInt(values.Get(name), 10, 64)
	if err != nil || number < least {
		return 0, refuse(http.StatusBadRequest, "%s must be a whole number from %d up, not %.40q", name, least, values.Get(name))
	}
	return number, nil
}

// explained turns the desk's errors into those of HTTP.
func (g *gateway) explained(ctx context.Context, region string, err error) error {
	switch {
	case errors.Is(err, desk.ErrNoRegion):
		return cmp.Or(g.require(ctx, region), err)
	case errors.Is(err, audit.ErrNoVersion):
		return refuse(http.StatusNotFound, "region %q has no such version, or Kafka no longer has its updates", region)
	case errors.Is(err, audit.ErrNoOrder):
		return refuse(http.StatusNotFound, "no event of region %q names the order", region)
	default:
		return err
	}
}

// ask answers with what the desk says about the request's region.
func (g *gateway) ask(w http.ResponseWriter, r *http.Request, caller *token, question func(region string) (any, error)) error {
	region, err := readable(r, caller)
	if err != nil {
		return err
	}
	answer, err := question(region)
	if err != nil {
		return g.explained(r.Context(), region, err)
	}
	return reply(w, http.StatusOK, answer)
}

func (g *gateway) getFleet(w http.ResponseWriter, r *http.Request, caller *token) error {
	return g.ask(w, r, caller, func(region string) (fleet any, err error) {
		err = g.Desk.Look(r.Context(), region, func(m *dispatch.Mirror) { fleet = m.Fleet() })
		return fleet, err
	})
}

func (g *gateway) getOrders(w http.ResponseWriter, r *http.Request, caller *token) error {
	const mostFound = 100
	return g.ask(w, r, caller, func(region string) (list any, err error) {
		values, err := query(r, "changed_after", "q", "id")
		after, afterErr := wholeIn(values, "changed_after", -1, -1)
		if len(values) > 1 {
			err = refuse(http.StatusBadRequest, "changed_after, q and id cannot go together")
		}
		if err = cmp.Or(err, afterErr); err != nil {
			return nil, err
		}
		var ids []model.ID
		for _, id := range values["id"] {
			ids = append(ids, model.ID(id))
		}
		err = g.Desk.Look(r.Context(), region, func(m *dispatch.Mirror) {
			switch {
			case values.Has("q"):
				list = m.Search(values.Get("q"), mostFound)
			case values.Has("id"):
				list = m.Orders(ids)
			default:
				list = m.OpenOrders(after)
			}
		})
		return list, err
	})
}

func (g *gateway) getStory(w http.ResponseWriter, r *http.Request, caller *token) error {
	return g.ask(w, r, caller, func(region string) (any, error) {
		id, err := pathName(r, "id")
		if err != nil {
			return nil, err
		}
		return g.Desk.Story(r.Context(), region, model.ID(id))
	})
}

func (g *gateway) getPastPlan(w http.ResponseWriter, r *http.Request, caller *token) error {
	return g.ask(w, r, caller, func(region string) (any, error) {
		version, err := wholeIn(r.URL.Query(), "version", 1, 0)
		if err != nil {
			return nil, err
		}
		return g.Desk.Plan(r.Context(), region, version)
	})
}

// postQuotes needs only the right to read, since it changes nothing.
func (g *gateway) postQuotes(w http.ResponseWriter, r *http.Request, caller *token) error {
	return g.ask(w, r, caller, func(region string) (any, error) {
		room := claim{memory: g.memory}
		defer room.release()
		body, err := readBody(w, r, &room)
		if err != nil {
			return nil, err
		} else if len(body) > largeBytes {
			return nil, refuse(http.StatusRequestEntityTooLarge, "the body of a quote may have %d MiB", largeBytes>>20)
		}
		var enquiry desk.Enquiry
		if err = event.Decode(body, &enquiry); err == nil {
			err = enquiry.Validate()
		}
		if err != nil {
			return nil, refuse(http.StatusBadRequest, `%v; the body is {"order": ..., "windows": [...]}`, err)
		}
		return g.Desk.Quote(r.Context(), region, enquiry)
	})
}

func (g *gateway) getSheets(w http.ResponseWriter, r *http.Request, caller *token) error {
	region, err := readable(r, caller)
	values, queryErr := query(r, "format", "list", "vehicle", "version")
	version, versionErr := wholeIn(values, "version", 1, 0)
	if err := cmp.Or(err, queryErr, versionErr); err != nil {
		return err
	}
	kind, list := cmp.Or(values.Get("format"), "xlsx"), cmp.Or(values.Get("list"), "routes")
	if kind != "xlsx" && kind != "csv" || list != "routes" && list != "loading" {
		return refuse(http.StatusBadRequest, "format must be xlsx or csv, and list must be routes or loading")
	}
	handout, err := g.handout(r.Context(), region, version, model.ID(values.Get("vehicle")))
	if err != nil {
		return g.explained(r.Context(), region, err)
	}
	write, media := handout.WriteRoutes, "text/csv; charset=utf-8"
	if kind == "xlsx" {
		write, media, list = handout.WriteWorkbook, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "sheets"
	} else if list == "loading" {
		write = handout.WriteLoading
	}
	var file bytes.Buffer
	if err := write(&file); err != nil {
		return refusal{err, http.StatusInternalServerError}
	}
	name := fileName(region, string(handout.Vehicle), list, "v"+strconv.FormatInt(handout.Plan.Version, 10)) + "." + kind
	header := w.Header()
	header.Set("Content-Type", media)
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	header.Set("Cache-Control", "no-store")
	header.Set("X-Content-Type-Options", "nosniff")
	_, _ = file.WriteTo(w) // it fails only if the client has gone
	return nil
}

func (g *gateway) handout(ctx context.Context, region string, version int64, vehicle model.ID) (h format.Handout, err error) {
	h = format.Handout{Vehicle: vehicle, Orders: map[model.ID]*model.Order{}, Depots: map[model.ID]model.Location{}}
	if h.Plan, err = g.Desk.Plan(ctx, region, version); err != nil {
		return h, err
	}
	var ids []model.ID
	known := vehicle == ""
	for _, route := range h.Plan.Routes {
		known = known || route.Vehicle == vehicle
		for _, trip := range route.Trips {
			for _, stop := range trip.Stops {
				ids = append(ids, stop.Order)
			}
		}
	}
	if !known {
		return h, refuse(http.StatusNotFound, "the vehicle %.300q has no route in version %d", vehicle, h.Plan.Version)
	}
	for _, u := range h.Plan.Unassigned {
		ids = append(ids, u.Order)
	}
	err = g.Desk.Look(ctx, region, func(m *dispatch.Mirror) {
		h.Zone = m.Scope().Problem.Zone
		for _, depot := range m.Fleet().Depots {
			h.Depots[depot.ID] = depot.Location
		}
		for _, listed := range m.Orders(ids).Orders {
			h.Orders[listed.Order.ID] = &listed.Order
		}
	})
	return h, err
}

// fileName joins names, without anything that a file system or a shell would trip over.
func fileName(parts ...string) string {
	odd := func(r rune) bool { return (r < '0' || r > '9') && (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') }
	words := strings.FieldsFunc(strings.Join(parts, "-"), odd)
	name := strings.Join(words, "-")
	return name[max(len(name)-100, 0):]
}
