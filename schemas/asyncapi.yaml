asyncapi: 3.1.0
id: urn:waybill
info:
  title: Waybill's topics
  version: "1"
  description: |
    Events go in on two topics, and plans, routes and order statuses come out on three. Delivery is at
    least once, and keys are placed by murmur2, as Java's producer does.

    The addresses have the default prefix `waybill.`, which `serve --topic-prefix` changes. Operations
    are Waybill's: you write to what it receives, and read what it sends.

    The payloads are the JSON Schemas (2020-12) beside this file. AsyncAPI's tools read them as draft 7,
    and so pass over the few keywords that are newer. To validate a record, use its schema directly.
defaultContentType: application/json

servers:
  kafka:
    description: The embedded broker by default, or the one that `serve --kafka` names.
    protocol: kafka
    host: "{broker}"
    variables:
      broker: {default: "127.0.0.1:9092"}

channels:
  demand:
    address: waybill.demand
    description: Input from ERP systems. It takes any type of event, under any key and in any partition.
    messages: &input
      event: {$ref: "#/components/messages/event"}
      events: {$ref: "#/components/messages/events"}
      binaryEvent: {$ref: "#/components/messages/binaryEvent"}
    bindings: &expiring
      kafka:
        topicConfiguration: {cleanup.policy: [delete], max.message.bytes: 16777216}
  vehicles:
    address: waybill.vehicles
    description: Input from telematics and driver apps. It takes all that `waybill.demand` does.
    messages: *input
    bindings: *expiring
  log:
    address: waybill.log
    description: Every accepted event, in the order applied.
    messages:
      logRecord: {$ref: "#/components/messages/logRecord"}
    bindings: &kept
      kafka:
        topicConfiguration: {cleanup.policy: [delete], retention.ms: -1, retention.bytes: -1, max.message.bytes: 16777216}
  plans:
    address: waybill.plans
    description: One update for each version of a region's plan, the versions of its levels, and the claims of its owners.
    messages:
      update: {$ref: "#/components/messages/update"}
    bindings: *kept
  routes:
    address: waybill.routes
    description: Each vehicle's current route.
    messages:
      route: {$ref: "#/components/messages/route"}
      routeRemoved: {$ref: "#/components/messages/routeRemoved"}
    bindings: &compacted
      kafka:
        topicConfiguration: {cleanup.policy: [compact], retention.ms: -1, retention.bytes: -1, max.message.bytes: 16777216}
  orders:
    address: waybill.orders
    description: Each order's current status.
    messages:
      status: {$ref: "#/components/messages/status"}
    bindings: *compacted
  snapshots:
    address: waybill.snapshots
    description: Checkpoints, which only Waybill should read.
    messages:
      checkpoint: {$ref: "#/components/messages/checkpoint"}
    bindings: *compacted
  rejected:
    address: waybill.rejected
    description: Input that could not be used.
    messages:
      rejection: {$ref: "#/components/messages/rejection"}
    bindings: *expiring

operations:
  takeDemand: {action: receive, channel: {$ref: "#/channels/demand"}}
  takeVehicleReports: {action: receive, channel: {$ref: "#/channels/vehicles"}}
  logEvents: {action: send, channel: {$ref: "#/channels/log"}}
  publishPlans: {action: send, channel: {$ref: "#/channels/plans"}}
  publishRoutes: {action: send, channel: {$ref: "#/channels/routes"}}
  publishStatuses: {action: send, channel: {$ref: "#/channels/orders"}}
  saveCheckpoints: {action: send, channel: {$ref: "#/channels/snapshots"}}
  rejectInput: {action: send, channel: {$ref: "#/channels/rejected"}}

components:
  messages:
    event:
      summary: One event, with its envelope. A record may also hold several, one a line.
      payload: {$ref: event.json}
    events:
      summary: Several events, which reach the log in their order.
      payload:
        type: array
        items: {$ref: event.json}
    binaryEvent:
      summary: One event in the binary mode of CloudEvents, with its envelope in headers.
      headers:
        type: object
        required: [ce_id, ce_type]
        properties:
          ce_specversion: {$ref: "event.json#/properties/specversion"}
          ce_id: {$ref: "event.json#/properties/id"}
          ce_source: {$ref: "event.json#/properties/source"}
          ce_type: {$ref: "event.json#/properties/type"}
          ce_region: {$ref: "event.json#/properties/region"}
          ce_time: {$ref: "event.json#/properties/time"}
          content-type:
            description: With `application/cloudevents+json`, the value is a whole event whatever else is here.
            type: string
      payload:
        description: The event's `data`, as event.json describes it for the type in `ce_type`.
        type: object
    logRecord:
      summary: An accepted event, with its defaults filled in and its origin.
      payload:
        # Draft 7 ignores what stands beside a $ref, and would otherwise lose the two attributes.
        allOf:
          - $ref: log-record.json
          - required: [format, origin]
            properties:
              format: {$ref: "log-record.json#/properties/format"}
              origin: {$ref: "common.json#/$defs/origin"}
      bindings: &byRegion
        kafka:
          key: {$ref: "#/components/schemas/region"}
    update:
      summary: An update, a version of a level, a part of either, or a claim.
      description: |
        Drop a record whose `epoch` is lower than one that you have seen for its region, a `kind` that you
        do not know, and a `version` or `part` that you have had. Join the lists of an update's `parts`,
        and discard them if a higher epoch comes before the last.
      payload: {$ref: update.json}
      bindings: *byRegion
    route:
      summary: A vehicle's route in its earliest shift that has one.
      headers: {$ref: "#/components/schemas/stamp"}
      payload: {$ref: vehicle-route.json}
      bindings: &byEntity
        kafka:
          key: {$ref: "#/components/schemas/regionAndId"}
    routeRemoved:
      summary: A tombstone, which is a record without a value. The vehicle has no route.
      headers: {$ref: "#/components/schemas/stamp"}
      payload: {type: "null"}
      bindings: *byEntity
    status:
      summary: An order's status, whenever it changes. It may be repeated after a restart.
      headers: {$ref: "#/components/schemas/stamp"}
      payload: {$ref: order-status.json}
      bindings: *byEntity
    checkpoint:
      summary: A checkpoint, a part of a large one, or the tombstone of a part. The layout may change.
      payload:
        type: [object, "null"]
        required: [format, region]
      bindings:
        kafka:
          key:
            description: The region, and for a further part a tab and the part's name.
            type: string
            pattern: "^[^\\t]+(\\t.+)?$"
    rejection:
      summary: The original bytes, their origin and the reason.
      payload: {$ref: rejection.json}
      bindings:
        kafka:
          key:
            description: The region if a planner refused the event, and none if ingest did.
            type: [string, "null"]

  schemas:
    region:
      description: The region's name, as it is.
      type: string
      minLength: 1
    regionAndId:
      description: The region, a slash, and the vehicle or order. Within the region, `%` and `/` are written `%25` and `%2F`.
      type: string
      pattern: "^([^%/]|%25|%2F)+/.+$"
    stamp:
      description: When a record was written. After a change of owner an older one can come last, until its key is written again.
      type: object
      required: [waybill-stamp, waybill-offset]
      properties:
        waybill-stamp:
          description: The owner's epoch and the plan's version.
          type: string
          pattern: "^[0-9]+:[0-9]+$"
          examples: ["3:43"]
        waybill-offset:
          description: The offset of the last log record that it takes account of.
          type: string
          pattern: "^-?[0-9]+$"
