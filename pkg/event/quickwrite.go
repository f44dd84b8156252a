package event

import (
	"math"
	"strconv"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
)

// pen writes the same bytes as json.Marshal. At a value that JSON cannot hold it is stuck, and the
// caller leaves the error to json.Marshal.
type pen struct {
	text  []byte
	stuck bool
}

// usualBytes is room for the record of a position.
const usualBytes = 384

func quickEventText(e Event) ([]byte, bool) {
	p := pen{text: make([]byte, 0, usualBytes*2/3)}
	p.attributes(e)
	return append(p.text, '}'), !p.stuck
}

func quickRecordText(r Record) ([]byte, bool) {
	p := pen{text: make([]byte, 0, usualBytes)}
	p.attributes(r.Event)
	p.integer(`,"format":`, LogFormat)
	p.origin(r.Origin)
	return append(p.text, '}'), !p.stuck
}

// attributes leaves the event's object open.
func (p *pen) attributes(e Event) {
	p.quote(`{"id":`, string(e.ID))
	p.optional(`,"source":`, e.Source)
	p.quote(`,"type":`, string(e.Type))
	p.optional(`,"region":`, e.Region)
	if !e.Time.IsZero() {
		p.time(e.Time.AppendText(append(p.text, `,"time":"`...)))
	}
	p.text = append(p.text, `,"data":`...)
	if position, ok := e.Data.(Position); ok && position.Location != (model.Location{}) {
		p.quote(`{"vehicle":`, string(position.Vehicle))
		p.location(position.Location)
		p.text = append(p.text, '}')
		return
	}
	data, err := json.Marshal(e.Data)
	p.text, p.stuck = append(p.text, data...), p.stuck || err != nil
}

// location takes one that is not empty.
func (p *pen) location(l model.Location) {
	p.text = append(p.text, `,"location":`...)
	opening := len(p.text)
	p.optional(`,"id":`, string(l.ID))
	p.coordinate(`,"lat":`, l.Lat)
	p.coordinate(`,"lon":`, l.Lon)
	p.coordinate(`,"x":`, l.X)
	p.coordinate(`,"y":`, l.Y)
	p.text[opening] = '{' // in place of the first comma
	p.text = append(p.text, '}')
}

func (p *pen) origin(o Origin) {
	p.quote(`,"origin":{"via":`, string(o.Via))
	p.time(o.Received.AppendText(append(p.text, `,"received_at":"`...)))
	p.optional(`,"topic":`, o.Topic)
	if o.Partition != nil {
		p.integer(`,"partition":`, int64(*o.Partition))
	}
	if o.Offset != nil {
		p.integer(`,"offset":`, *o.Offset)
	}
	if o.Index != nil {
		p.integer(`,"index":`, int64(*o.Index))
	}
	p.optional(`,"token":`, o.Token)
	p.text = append(p.text, '}')
}

func (p *pen) quote(name, value string) {
	text, err := jsontext.AppendQuote(append(p.text, name...), value)
	p.text, p.stuck = text, p.stuck || err != nil
}

func (p *pen) optional(name, value string) {
	if value != "" {
		p.quote(name, value)
	}
}

// time takes the result of AppendText, and closes its quotes.
func (p *pen) time(text []byte, err error) {
	p.text, p.stuck = append(text, '"'), p.stuck || err != nil
}

func (p *pen) integer(name string, value int64) {
	p.text = strconv.AppendInt(append(p.text, name...), value, 10)
}

func (p *pen) coordinate(name string, value *float64) {
	if value != nil {
		p.text = jsontext.AppendFloat(append(p.text, name...), *value, 64)
		p.stuck = p.stuck || math.IsNaN(*value) || math.IsInf(*value, 0)
	}
}
