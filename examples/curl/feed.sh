#!/bin/sh
# Sends a depot, two vans and two orders, waits for their plan, and shows one order's status.
#
#   examples/curl/feed.sh [SERVER]
set -eu
server=${1:-http://127.0.0.1:8080}

# The same source and id again has no effect, so it is always safe to send once more.
curl -sS --fail-with-body "$server/v1/events?wait=true" --data-binary @- <<'EVENTS'
{"source": "curl-example", "id": "depot", "region": "example", "type": "depot.upserted", "data": {"id": "hub", "location": {"x": 0, "y": 0}}}
{"source": "curl-example", "id": "fleet", "region": "example", "type": "vehicle.upserted", "data": {"id": "van", "count": 2, "depot": "hub", "capacity": {"kg": 300}}}
{"source": "curl-example", "id": "curl-1-placed", "region": "example", "type": "order.upserted", "data": {"id": "curl-1", "location": {"x": 1, "y": 6}, "quantity": {"kg": 40}}}
{"source": "curl-example", "id": "curl-2-placed", "region": "example", "type": "order.upserted", "data": {"id": "curl-2", "location": {"x": 2, "y": -5}, "quantity": {"kg": 70}}}
EVENTS

curl -sS --fail-with-body "$server/v1/regions/example/orders/curl-1"
