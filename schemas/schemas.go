// Package schemas holds the JSON Schemas (2020-12) of all that Waybill reads and writes.
//
// Input is described by event.json, problem.json and enquiry.json, which share data.json and constraints.json.
// Like Waybill they refuse unknown fields. What a schema cannot say, such as that a window must not
// end before it starts, is in its descriptions and is checked by package event.
//
// The others describe output. They allow unknown fields, so that a reader that validates goes on working
// when a later version adds one.
//
// openapi.json says which of them each HTTP route takes and gives. asyncapi.yaml says which each Kafka
// topic holds, and under which keys and headers.
//
// The files refer to each other and to common.json by relative name, and must be kept together.
package schemas

import "embed"

// FS holds the schemas, at its root.
//
//go:embed *.json asyncapi.yaml
var FS embed.FS
