telemetry: off
extends:
  - recommended-strict # in which a warning is a fault
rules:
  # Waybill runs where its user starts it, by default on loopback.
  no-server-example.com: off
  info-license: off
  # It misreads a schema that requires, in one branch, a field described in another.
  no-required-schema-properties-undefined: off
  # The probes refuse nobody.
  operation-4xx-response: off
