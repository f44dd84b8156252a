#!/bin/sh
# Prints a region's plan and then each update, as server-sent events, until Ctrl-C.
#
#   examples/curl/subscribe.sh [SERVER [REGION]]
#
# To resume after version 42, add: --header 'Last-Event-ID: 42'
set -eu
server=${1:-http://127.0.0.1:8080}
region=${2:-example}

exec curl -sS --fail-with-body --no-buffer "$server/v1/regions/$region/plan/stream"
