"""Reads the VRPLIB and Solomon files that `waybill check` has accepted, for the peers' models."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

Tables = tuple[dict[str, str], dict[str, list[list[float]]]]


@dataclass(frozen=True)
class Node:
    x: float
    y: float
    demand: float
    service: float
    opens: float
    closes: float  # infinite if it never does
    release: float


@dataclass(frozen=True)
class Truck:
    depot: int
    capacity: float
    fixed: float  # in hundredths, as is the rate
    rate: float
    limit: float  # of its route's duration; infinite if there is none
    reloads: bool


@dataclass
class Instance:
    kind: str
    nodes: list[Node]  # counted from 0, as in a solution
    depots: int  # the first nodes
    fleet: dict[Truck, list[int]]  # with the numbers of the vehicles of each type
    weights: list[float]  # a full matrix or a lower triangle; empty if distances come from coordinates

    @property
    def customers(self) -> range:
        return range(self.depots, len(self.nodes))

    @property
    def has_windows(self) -> bool:
        return any(n.opens or n.release or n.closes < math.inf for n in self.nodes)

    @property
    def is_timed(self) -> bool:
        return self.has_windows or any(t.limit < math.inf for t in self.fleet)

    @property
    def usual_rounding(self) -> str:
        if self.kind.startswith(("HF", "MD")):
            return "none"
        return "trunc1" if "TW" in self.kind or self.kind.startswith("MT") else "nearest"

    def useful(self, truck: Truck) -> list[int]:
        """The vehicles of a type that a good plan could use. Thousands of idle ones slow a solver down."""
        if self.is_timed or not truck.capacity:
            return self.fleet[truck]
        load = sum(n.demand for n in self.nodes if n.demand <= truck.capacity)
        return self.fleet[truck][: 2 * math.ceil(load / truck.capacity) + 3]


def text_of(path: Path) -> str:
    data = path.read_bytes()
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")


def is_instance(path: Path) -> bool:
    """Tells instances from the licences and notes that lie beside them."""
    if not path.is_file() or path.suffix.lower() not in (".vrp", ".txt"):
        return False
    return path.suffix.lower() == ".vrp" or bool(re.search(r"(?m)^\s*(DEMAND_SECTION|CUSTOMER)\s*$", text_of(path)))


def read(path: Path) -> Instance:
    return parse(text_of(path))


def parse(text: str) -> Instance:
    text = text.upper().replace(":", " ").rstrip("\x1a")
    rows = [words for line in text.splitlines() if (words := line.split()) and words[0][0] != "#"]
    keys, sections = _vrplib(rows) if "DEMAND_SECTION" in text else _solomon(rows)
    numbered = {name: {int(row[0]) - 1: row[1:] for row in section} for name, section in sections.items()}

    def value(name: str, index: int, default: float = 0, column: int = 0) -> float:
        return numbered[name][index][column] if name in numbered else float(keys.get(name, default))

    def bound(number: float) -> float:
        return number if 0 < number <= 1e9 else math.inf  # files write "none" as zero or a huge number

    depots = max(sum(number > 0 for row in sections.get("DEPOT", []) for number in row), 1)
    nodes = [
        Node(
            x=value("NODE_COORD", i),
            y=value("NODE_COORD", i, column=1),
            demand=value("DEMAND", i),
            service=value("SERVICE_TIME", i) if i >= depots else 0,
            opens=value("TIME_WINDOW", i),
            closes=closes if (closes := value("TIME_WINDOW", i, math.inf, 1)) <= 1e9 else math.inf,
            release=value("RELEASE_TIME", i),
        )
        for i in range(int(float(keys["DIMENSION"])))
    ]
    fleet: dict[Truck, list[int]] = {}
    for i in range(int(float(keys.get("VEHICLES", len(nodes) - depots)))):
        truck = Truck(
            depot=int(value("VEHICLES_DEPOT", i, 1)) - 1,
            capacity=value("CAPACITY", i),
            fixed=value("VEHICLES_FIXED_COST", i),
            rate=value("VEHICLES_UNIT_DISTANCE_COST", i, 100),
            limit=min(bound(value("DISTANCE", i)), bound(value("VEHICLES_MAX_DURATION", i))),
            reloads=bool(numbered.get("VEHICLES_RELOAD_DEPOT", {}).get(i)),
        )
        fleet.setdefault(truck, []).append(i + 1)
    weights = [weight for row in sections.get("EDGE_WEIGHT", []) for weight in row]
    return Instance(keys.get("TYPE", "CVRP"), nodes, depots, fleet, weights)


def _vrplib(rows: list[list[str]]) -> Tables:
    keys: dict[str, str] = {}
    sections: dict[str, list[list[float]]] = {}
    section: list[list[float]] = []
    for first, *rest in rows:
        if first.endswith("_SECTION"):
            section = sections[first.removesuffix("_SECTION")] = [[float(word) for word in rest]] if rest else []
        elif first[0].isalpha():
            keys[first] = " ".join(rest)
        else:
            section.append([float(word) for word in (first, *rest)])
    return keys, sections


def _solomon(rows: list[list[str]]) -> Tables:
    below_name = next(i for i, row in enumerate(rows) if row[0] in ("VEHICLE", "NUMBER"))
    (vehicles, capacity), *table = (row for row in rows[below_name:] if not row[0][0].isalpha())
    keys = {"TYPE": "VRPTW", "DIMENSION": str(len(table)), "VEHICLES": vehicles, "CAPACITY": capacity}
    spans = {"NODE_COORD": slice(1, 3), "DEMAND": slice(3, 4), "TIME_WINDOW": slice(4, 6), "SERVICE_TIME": slice(6, 7)}
    return keys, {
        name: [[i + 1, *map(float, row[span])] for i, row in enumerate(table)] for name, span in spans.items()
    }
