package event

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
)

// LogFormat is the version of the log's records.
const LogFormat = 1

// Record is an accepted event as the log holds it. Its JSON form is the event, with its defaults
// filled in, and two more attributes: format and origin.
type Record struct {
	Event  Event
	Origin Origin
}

// Origin says how and when an event reached Waybill.
type Origin struct {
	Via Via `json:"via"`
	// Received is Waybill's own reading of the time. On a wall clock it counts as a tick.
	Received  model.Time `json:"received_at"`
	Topic     string     `json:"topic,omitzero"`
	Partition *int       `json:"partition,omitzero"`
	Offset    *int64     `json:"offset,omitzero"`
	Index     *int       `json:"index,omitzero"` // among the events of an HTTP request or Kafka record
	// Token is the name, never the secret, of the token with which an event came over HTTP.
	Token string `json:"token,omitzero"`
}

// Via is a way into the log.
type Via string

// The ways into the log.
const (
	ViaKafka   Via = "kafka"
	ViaHTTP    Via = "http"
	ViaWaybill Via = "waybill" // the planner's own ticks
	ViaAssumed Via = "assumed" // progress that the planner took from the plan
	ViaOSRM    Via = "osrm"    // the planner's measurements
	ViaLearned Via = "learned" // the planner's forecasts
	ViaLevel   Via = "level"   // the orders and vehicles that a level above dispatch releases
)

type recordExtras struct {
	Format int    `json:"format"`
	Origin Origin `json:"origin"`
}

// MarshalJSON writes the record as the log holds it.
func (r Record) MarshalJSON() ([]byte, error) {
	if text, ok := quickRecordText(r); ok {
		return text, nil
	}
	return writeRecord(r)
}

func writeRecord(r Record) ([]byte, error) {
	type fields Event // without Event's methods
	return json.Marshal(struct {
		fields
		recordExtras
	}{fields(r.Event), recordExtras{LogFormat, r.Origin}})
}

// ErrNewerFormat reports stored data that a later version of Waybill wrote.
var ErrNewerFormat = errors.New("written by a newer version of Waybill")

// UnmarshalJSON reads a record of the log.
func (r *Record) UnmarshalJSON(text []byte) (err error) {
	var ok bool
	if *r, ok = quickRecord(text); !ok {
		*r, err = readRecord(text)
	}
	return err
}

func readRecord(text []byte) (r Record, err error) {
	// The origin is read only once the format is known, since a later one may change its shape.
	var extras struct {
		Format int            `json:"format"`
		Origin jsontext.Value `json:"origin"`
	}
	switch err := json.Unmarshal(text, &extras); {
	case extras.Format > LogFormat:
		return r, fmt.Errorf("log format %d: %w", extras.Format, ErrNewerFormat)
	case err != nil || extras.Format < 1 || extras.Origin != nil && json.Unmarshal(extras.Origin, &r.Origin) != nil:
		return r, errors.New("not a record that Waybill wrote; send events to an input topic, not to the log")
	}
	r.Event, err = logged.event(text)
	return r, err
}

// Rejection is input that was set aside, with all that is needed to mend and resend it.
type Rejection struct {
	Reason string `json:"reason"`
	Field  string `json:"field,omitzero"`
	// Region, Source and ID are given as far as they could be read.
	Region string   `json:"region,omitzero"`
	Source string   `json:"source,omitzero"`
	ID     model.ID `json:"id,omitzero"`
	Origin Origin   `json:"origin"`
	// Original holds the input's bytes if they are UTF-8, and OriginalBase64 if they are not.
	Original       string `json:"original,omitzero"`
	OriginalBase64 []byte `json:"original_base64,omitzero"`
	// Truncated is set if the input was too large to repeat in full.
	Truncated bool `json:"truncated,omitzero"`
}

// Reject describes input that was refused for a cause.
func Reject(original []byte, origin Origin, cause error) Rejection {
	r := Rejection{Reason: strings.ToValidUTF8(cause.Error(), "\ufffd"), Origin: origin}
	if fault, ok := errors.AsType[*model.FieldError](cause); ok {
		r.Field = fault.Field
	}
	var named struct {
		Region model.ID `json:"region"`
		Source model.ID `json:"source"`
		ID     model.ID `json:"id"`
	}
	_ = json.Unmarshal(original, &named) // what was read before a fault is still of use
	for _, name := range []*model.ID{&named.Region, &named.Source, &named.ID} {
		if name.Validate() != nil {
			*name = ""
		}
	}
	r.Region, r.Source, r.ID = string(named.Region), string(named.Source), named.ID

	if len(original) > MaxBytes {
		original, r.Truncated = original[:MaxBytes], true
	}
	// Escapes can make text six times as long, which would not fit a Kafka message.
	if quoted, _ := jsontext.AppendQuote(nil, original); utf8.Valid(original) && len(quoted) <= MaxBytes*4/3 {
		r.Original = string(original)
	} else {
		r.OriginalBase64 = original
	}
	return r
}
