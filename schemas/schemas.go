// Package schemas holds the JSON Schemas (2020-12) of all that Waybill reads and writes.
//
// Input is described by event.json and problem.json, which share data.json and constraints.json.
// Like Waybill they refuse unknown fields. What a schema cannot say, such as that a window must not
// end before it starts, is in its descriptions and is checked by package event.
//
// Output is described by plan.json, update.json, order-status.json, vehicle-route.json, region.json,
// regions.json, log-record.json, rejection.json, webhook.json, receipt.json and error.json. These allow
// unknown fields, so that a reader that validates goes on working when a later version adds one.
//
// asyncapi.yaml says which of them each Kafka topic holds, and under which keys and headers.
//
// The files refer to each other and to common.json by relative name, and must be kept together.
package schemas

import "embed"

// FS holds the schemas, at its root.
//
//go:embed *.json asyncapi.yaml
var FS embed.FS
