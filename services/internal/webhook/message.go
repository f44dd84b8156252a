package webhook

import (
	"crypto/sha256"
	"fmt"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// The types of message, as schemas/webhook.json describes them.
const (
	planUpdated  = "plan.updated"
	routeUpdated = "route.updated"
	routeRemoved = "route.removed"
	orderUpdated = "order.updated"
)

// news is what there is to tell about a region.
type news struct {
	kind, region string
	data         jsontext.Value
}

func routeGone(region string, vehicle model.ID, at stamp) *news {
	return &news{routeRemoved, region, state.Encode(struct {
		Region  string   `json:"region"`
		Epoch   int64    `json:"epoch"`
		Version int64    `json:"version"`
		Vehicle model.ID `json:"vehicle"`
	}{region, at.epoch(), at.version(), vehicle})}
}

// A message is what every attempt sends.
type message struct {
	id, kind string
	body     []byte
}

// message depends only on what Kafka holds, so every process makes the same one. The id covers the
// body as well as the record's place, since offsets begin again in a new installation.
func (n *news) message(last kafka.Record) message {
	written := last.Time.UTC().Format("2006-01-02T15:04:05.000Z")
	body := fmt.Appendf(nil, `{"type":%q,"timestamp":%q,"data":%s}`, n.kind, written, []byte(n.data))
	digest := sha256.New()
	fmt.Fprintln(digest, last.Topic, last.Partition, last.Offset)
	digest.Write(body)
	return message{id: fmt.Sprintf("msg_%x", digest.Sum(nil)[:16]), kind: n.kind, body: body}
}
