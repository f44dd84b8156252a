"""Rebuilds a region's plan from waybill.plans, and prints each version until Ctrl-C."""

import argparse
import hashlib
import json
import sys
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import rfc8785
from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaException, TopicPartition

Json = dict[str, Any]


class Replica:
    """Applies one region's records by the four rules in docs/plans.md."""

    def __init__(self) -> None:
        self.epoch = self.version = 0
        self.parts: dict[int, Json] = {}
        self.routes: dict[tuple[str, datetime], Json] = {}
        self.unassigned: dict[str, Json] = {}

    def take(self, record: Json) -> Json | None:
        """Returns the plan that a record completes, if it does."""
        if record.get("epoch", 0) < self.epoch:  # from an owner that has been replaced
            return None
        if record.get("epoch", 0) > self.epoch:  # the new owner publishes an unfinished version anew
            self.epoch, self.parts = record["epoch"], {}
        if record["kind"] != "dispatch" or record["version"] <= self.version:
            return None
        if record["version"] != self.version + 1:
            raise ValueError(f"got version {record['version']}, but the next is {self.version + 1}")
        self.parts[record["part"]] = record
        if len(self.parts) < record["parts"]:
            return None
        parts, self.parts = [part for _, part in sorted(self.parts.items())], {}
        lists = [name for name, value in record.items() if isinstance(value, list)]
        return self.apply(record | {name: [entry for part in parts for entry in part[name]] for name in lists})

    def apply(self, update: Json) -> Json:
        for route in update["removed_routes"]:
            self.routes.pop(key_of(route), None)
        for order in update["resolved"]:
            self.unassigned.pop(order, None)
        self.routes |= {key_of(route): route for route in update["routes"]}
        self.unassigned |= {entry["order"]: entry for entry in update["unassigned"]}
        self.version = update["version"]

        plan = {name: update[name] for name in ("region", "version", "now", "cost", "violations")}
        plan["routes"] = [route for _, route in sorted(self.routes.items())]
        plan["unassigned"] = [entry for _, entry in sorted(self.unassigned.items())]
        if hashlib.sha256(rfc8785.dumps(plan)).hexdigest() != update["hash"]:
            raise ValueError(f"version {self.version} does not match its hash")
        return plan | {"hash": update["hash"]}


def key_of(route: Json) -> tuple[str, datetime]:
    return route["vehicle"], datetime.fromisoformat(route["shift_start"])


def whole_number(digits: str) -> int | float:
    """RFC 8785 takes a long number, as an order's meta may hold, for a double."""
    return int(digits) if len(digits) < 16 else float(digits)


def records(brokers: str, region: str) -> Iterator[Json]:
    """Reads from the start and commits nothing, since a replica needs every version."""
    topic = "waybill.plans"
    consumer = Consumer({"bootstrap.servers": brokers, "group.id": "python-example", "enable.auto.commit": False})
    partitions = consumer.list_topics(timeout=30).topics[topic].partitions
    consumer.assign([TopicPartition(topic, number, OFFSET_BEGINNING) for number in partitions])
    while True:
        if (message := consumer.poll(1)) is None:
            continue
        if message.error():
            raise KafkaException(message.error())
        if message.key() == region.encode() and (value := message.value()):
            yield json.loads(value, parse_int=whole_number)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kafka", default="127.0.0.1:9092", help="the brokers")
    parser.add_argument("--region", default="example")
    flags = parser.parse_args()

    replica = Replica()
    for record in records(flags.kafka, flags.region):
        if plan := replica.take(record):
            print(f"version {plan['version']} ({plan['hash'][:8]}) costs {plan['cost']['total']}")
            for route in plan["routes"]:
                stops = [stop["order"] for trip in route["trips"] for stop in trip["stops"] if "order" in stop]
                print(f"  {route['vehicle']}:", *stops)
            sys.stdout.flush()


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        pass
    except (KafkaException, ValueError) as fault:
        sys.exit(str(fault))
