package event

import (
	"cmp"
	"strconv"

	"github.com/waybill-planner/waybill/pkg/model"
)

// Each event is read twice and written twice on its way to a plan, and most are positions. So the
// envelope, the origin and a position have readers and writers without reflection. The readers take
// only what is plain and valid, and leave all else, and every message, to the general way.
// FuzzQuickWays holds the two to the same results.

var (
	// Besides those that Waybill reads, these are the attributes that CloudEvents' libraries add.
	eventNames = []string{
		"id", "source", "type", "region", "time", "data",
		"specversion", "datacontenttype", "dataschema", "subject", "partitionkey", "traceparent", "tracestate",
	}
	recordNames   = []string{"id", "source", "type", "region", "time", "data", "format", "origin"}
	originNames   = []string{"via", "received_at", "topic", "partition", "offset", "index", "token"}
	positionNames = []string{"vehicle", "location"}
	locationNames = []string{"lat", "lon", "x", "y", "id"}
)

// quickEvent is Parse for the usual event.
func quickEvent(text []byte) (Event, bool) {
	record, _, ok := quickEnvelope(text, eventNames)
	return record.Event, ok
}

// quickRecord is readRecord for the usual record.
func quickRecord(text []byte) (Record, bool) {
	record, format, ok := quickEnvelope(text, recordNames)
	return record, ok && format == LogFormat
}

func quickEnvelope(text []byte, names []string) (r Record, format int64, ok bool) {
	c, e := cursor{text: text}, &r.Event
	var data shape
	for name := range c.members(names) {
		switch name {
		case "id":
			e.ID = c.id()
		case "source":
			e.Source = string(c.id())
		case "type":
			e.Type = c.eventType()
		case "region":
			e.Region = string(c.id())
		case "time":
			c.require(e.Time.UnmarshalText(c.quoted()) == nil)
		case "data":
			data = c.outline()
		case "specversion":
			c.require(string(c.quoted()) == "1.0")
		case "format":
			format = c.integer(64)
		case "origin":
			r.Origin = c.origin()
		default:
			c.quoted()
		}
	}
	if !c.done() || e.ID == "" {
		return r, 0, false
	}
	e.Region = cmp.Or(e.Region, model.DefaultRegion)
	if e.Type == VehicleLocated {
		if e.Data, ok = quickPosition(data.text); ok {
			return r, format, true
		}
	}
	// A large event gains nothing here, and would be read twice if it has a fault.
	if len(data.text) > quickBytes {
		return r, 0, false
	}
	var err error
	e.Data, err = arriving.data(e.Type, data.text)
	return r, format, err == nil
}

const quickBytes = 64 << 10

func (c *cursor) eventType() Type {
	name := c.quoted()
	if Type(name) == VehicleLocated {
		return VehicleLocated
	}
	return Type(name)
}

// id reads text or a number.
func (c *cursor) id() (id model.ID) {
	if c.peek() == '"' {
		id = model.ID(c.quoted())
	} else {
		id = model.ID(c.decimal())
	}
	c.require(id.Validate() == nil)
	return id
}

func (c *cursor) origin() (o Origin) {
	numbers := new(struct {
		partition, index int
		offset           int64
	})
	for name := range c.members(originNames) {
		switch name {
		case "via":
			o.Via = Via(c.quoted())
		case "received_at":
			c.require(o.Received.UnmarshalText(c.quoted()) == nil)
		case "topic":
			o.Topic = string(c.quoted())
		case "partition":
			numbers.partition, o.Partition = int(c.integer(strconv.IntSize)), &numbers.partition
		case "offset":
			numbers.offset, o.Offset = c.integer(64), &numbers.offset
		case "index":
			numbers.index, o.Index = int(c.integer(strconv.IntSize)), &numbers.index
		case "token":
			o.Token = string(c.quoted())
		}
	}
	return o
}

func quickPosition(text []byte) (Data, bool) {
	c := cursor{text: text}
	var p Position
	for name := range c.members(positionNames) {
		if name == "vehicle" {
			p.Vehicle = c.id()
		} else {
			p.Location = c.location()
		}
	}
	return p, c.done() && p.Validate() == nil
}

func (c *cursor) location() (l model.Location) {
	point := new([2]float64) // a location with both kinds of coordinates is not valid
	for name := range c.members(locationNames) {
		switch name {
		case "lat":
			point[0], l.Lat = c.float(), &point[0]
		case "lon":
			point[1], l.Lon = c.float(), &point[1]
		case "x":
			point[0], l.X = c.float(), &point[0]
		case "y":
			point[1], l.Y = c.float(), &point[1]
		case "id":
			l.ID = c.id()
		}
	}
	return l
}
