"""Writes a depot, two vans and two orders to waybill.demand."""

import argparse
import json
import sys

from confluent_kafka import KafkaError, Message, Producer

EVENTS: list[tuple[str, str, dict[str, object]]] = [
    ("depot", "depot.upserted", {"id": "hub", "location": {"x": 0, "y": 0}}),
    ("fleet", "vehicle.upserted", {"id": "van", "count": 2, "depot": "hub", "capacity": {"kg": 300}}),
    ("py-1-placed", "order.upserted", {"id": "py-1", "location": {"x": 5, "y": 3}, "quantity": {"kg": 55.5}}),
    ("py-2-placed", "order.upserted", {"id": "py-2", "location": {"x": -4, "y": -1}, "quantity": {"kg": 90}}),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kafka", default="127.0.0.1:9092", help="the brokers")
    parser.add_argument("--region", default="example")
    flags = parser.parse_args()

    faults: list[KafkaError] = []

    def settled(fault: KafkaError | None, _: Message) -> None:
        if fault is not None:
            faults.append(fault)

    producer = Producer({"bootstrap.servers": flags.kafka, "enable.idempotence": True, "message.timeout.ms": 30_000})
    for event_id, kind, data in EVENTS:
        # The same source and id again has no effect, so it is always safe to send once more.
        event = {"source": "python-example", "id": event_id, "region": flags.region, "type": kind, "data": data}
        # One key for each order or vehicle keeps its events in order.
        producer.produce("waybill.demand", key=str(data["id"]), value=json.dumps(event), on_delivery=settled)
    producer.flush()
    if faults:
        sys.exit(f"{len(faults)} events were not written to {flags.kafka}: {faults[0].str()}")
    print(f"sent {len(EVENTS)} events")  # any that Waybill cannot use will be on waybill.rejected


if __name__ == "__main__":
    main()
