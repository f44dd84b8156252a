"""Models an instance for each peer. Run as a program, it solves one and writes the outcome as JSON.

A peer's clock starts once its model is built, so that it does not pay for Python.
"""

import json
import math
import resource
import sys
import time
from datetime import timedelta
from pathlib import Path
from typing import Any

from instance import Instance, read
from scaling import load_scale, matrix, time_scale

Routes = dict[int, list[int]]  # nodes by vehicle number; a depot among them is a reload

PACKAGES = {"pyvrp": "pyvrp", "hgs": "hygese", "vroom": "pyvroom"}


def obstacle(peer: str, instance: Instance) -> str:
    """What a peer cannot express of an instance, or nothing."""
    trucks, size, weights = instance.fleet, len(instance.nodes), instance.weights
    limited, reloads = any(t.limit < math.inf for t in trucks), any(t.reloads for t in trucks)
    released = any(n.release for n in instance.nodes)
    lacks = {"splits": instance.kind == "SDVRP"}
    if peer == "hgs":
        lacks |= {
            "windows": instance.has_windows,
            "reloads": reloads,
            "mixed fleet": len(trucks) > 1,
            "fixed costs": any(t.fixed for t in trucks),
            "several depots": instance.depots > 1,
            "asymmetry": len(weights) == size * size
            and any(weights[i * size + j] != weights[j * size + i] for i in range(size) for j in range(i)),
        }
    if peer == "vroom":
        lacks |= {
            "duration limit": limited and instance.has_windows,  # it limits only the time at the wheel
            "release times": released and not reloads,
            "reloads": reloads and (instance.depots > 1 or not all(t.reloads for t in trucks)),
        }
    return next((what for what, lacking in lacks.items() if lacking), "")


def solve_pyvrp(instance: Instance, rounding: str, seconds: float, seed: int) -> tuple[Routes, float]:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    scale = time_scale(instance, rounding)
    # Its penalties are tuned for its own reader, which scales loads like lengths and keeps costs in hundredths.
    loads = max(scale, load_scale(instance))
    cents = 100 if all(t.rate == 100 and not t.fixed for t in instance.fleet) else 1

    def scaled(**times: float) -> dict[str, int]:
        return {name: round(value * scale) for name, value in times.items() if value < math.inf}

    nodes, trucks = instance.nodes, list(instance.fleet)
    clients = [
        pyvrp.Client(
            i,
            delivery=[round(n.demand * loads)],
            **scaled(service_duration=n.service, tw_early=n.opens, tw_late=n.closes, release_time=n.release),
        )
        for i, n in enumerate(nodes)
        if i >= instance.depots
    ]
    types = [
        pyvrp.VehicleType(
            len(instance.useful(t)),
            capacity=[round(t.capacity * loads)],
            start_depot=t.depot,
            end_depot=t.depot,
            unit_distance_cost=round(t.rate / cents),
            reload_depots=[t.depot] if t.reloads else [],
            **scaled(fixed_cost=t.fixed, shift_duration=t.limit),
            **scaled(tw_early=nodes[t.depot].opens, tw_late=nodes[t.depot].closes),
        )
        for t in trucks
    ]
    lengths = [matrix(instance, rounding, scale)]
    depots = [pyvrp.Depot(i) for i in range(instance.depots)]
    data = pyvrp.ProblemData([pyvrp.Location(n.x, n.y) for n in nodes], clients, depots, types, lengths, lengths)
    del lengths
    began = time.monotonic()
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    took = time.monotonic() - began
    numbers = [iter(instance.fleet[t]) for t in trucks]
    return {
        next(numbers[route.vehicle_type()]): [a.idx + instance.depots if a.is_client() else a.idx for a in route]
        for route in best.routes()
    }, took


def solve_hgs(instance: Instance, rounding: str, seconds: float, seed: int) -> tuple[Routes, float]:
    import hygese

    (truck,), nodes = instance.fleet, instance.nodes
    scale = time_scale(instance, rounding)
    lengths = matrix(instance, rounding, scale) / scale
    # It refuses lengths and loads above 100,000, and coordinates below zero.
    unit, load_unit = max(lengths.max() / 1e4, 1), max(max(n.demand for n in nodes) / 1e5, 1)
    lengths /= unit
    west, south = min(n.x for n in nodes), min(n.y for n in nodes)
    usual_fleet = math.ceil(1.3 * sum(n.demand for n in nodes) / truck.capacity) + 3  # its own rule, by load alone
    data = {
        "distance_matrix": lengths,
        "x_coordinates": [n.x - west for n in nodes],
        "y_coordinates": [n.y - south for n in nodes],
        "demands": [n.demand / load_unit for n in nodes],
        "vehicle_capacity": truck.capacity / load_unit,
        "service_times": [n.service / unit for n in nodes],
        "duration_limit": truck.limit / unit if instance.is_timed else None,
        "num_vehicles": min(len(instance.fleet[truck]), usual_fleet * (2 if instance.is_timed else 1)),
    }
    solver = hygese.Solver(hygese.AlgorithmParameters(timeLimit=seconds, seed=seed), verbose=False)
    began = time.monotonic()
    routes = solver.solve_cvrp(data, rounding=False).routes
    return dict(enumerate(routes, 1)), time.monotonic() - began


def next_level(level: int, took: float, left: float) -> int | None:
    """VROOM's next exploration level: the highest that should end in time, or else one more if it may get far."""
    work = [searches * (depth + 1) for depth, searches in enumerate((4, 8, 12, 16, 24, 32))]
    if level == len(work) - 1 or left < took:
        return None
    return max((n for n in range(level + 1, len(work)) if took * work[n] / work[level] <= left), default=level + 1)


def solve_vroom(instance: Instance, rounding: str, seconds: float, _seed: int) -> tuple[Routes, float]:
    """A level shares the time among its searches, and builds each one's first plan whatever the limit. So the
    highest level is best for small instances only, and the levels are climbed while there is time."""
    scale: float = time_scale(instance, rounding)
    lengths = matrix(instance, rounding, int(scale))
    if not instance.is_timed:  # it adds up each node's longest leg, and its costs, in 32 bits
        dearest = max(max(t.rate for t in instance.fleet) / 100, 1)
        coarser = max(math.ceil(lengths.max(axis=1).sum() * dearest / 2**31), 1)
        lengths, scale = (lengths + coarser // 2) // coarser, scale / coarser
    solutions, spent = [], 0.0
    level: int | None = 0
    while level is not None:
        problem = _vroom_problem(instance, scale)
        problem.set_durations_matrix("car", lengths)
        began = time.monotonic()
        solutions.append(problem.solve(level, nb_threads=1, timeout=timedelta(seconds=seconds - spent)))
        took = time.monotonic() - began
        spent += took
        level = next_level(level, took, seconds - spent)
    steps = min(solutions, key=lambda s: (s.summary.unassigned, s.summary.cost)).routes
    routes: Routes = {}
    for vehicle, node in zip(steps["vehicle_id"], steps["location_index"], strict=True):
        routes.setdefault(int(vehicle), []).append(int(node))
    return routes, spent


def _vroom_problem(instance: Instance, scale: float) -> Any:  # noqa: ANN401 (the peers are not typed here)
    import vroom

    def window(opens: float, closes: float) -> Any:  # noqa: ANN401
        return vroom.TimeWindow(round(opens * scale), round(min(closes * scale, 2**32 - 2)))

    problem, loads = vroom.Input(), load_scale(instance)
    for truck in instance.fleet:
        depot = instance.nodes[truck.depot]
        hours = window(depot.opens, min(depot.closes, truck.limit)) if instance.is_timed else None
        costs = vroom.VehicleCosts(fixed=round(truck.fixed / 100 * scale), per_hour=round(truck.rate * 36))
        capacity = [round(truck.capacity * loads)]
        for number in instance.useful(truck):
            problem.add_vehicle(
                vroom.Vehicle(number, truck.depot, truck.depot, capacity=capacity, time_window=hours, costs=costs)
            )
    for i in instance.customers:
        n = instance.nodes[i]
        amount, service = vroom.Amount([round(n.demand * loads)]), round(n.service * scale)
        windows = [window(n.opens, n.closes)] if instance.has_windows else []
        if any(truck.reloads for truck in instance.fleet):  # a pickup at the depot, once released, is a reload
            problem.add_shipment(
                vroom.ShipmentStep(i, 0, time_windows=[window(n.release, math.inf)]),
                vroom.ShipmentStep(i, i, default_service=service, time_windows=windows),
                amount,
            )
        else:
            problem.add_job(vroom.Job(i, i, default_service=service, delivery=amount, time_windows=windows))
    return problem


def solution_text(routes: Routes) -> str:
    lines = [f"Route #{number}: {' '.join(map(str, nodes))}\n" for number, nodes in sorted(routes.items())]
    return "".join(lines) + "Cost 0\n"  # the checker works it out


def main(peer: str, path: str, rounding: str, seconds: str, seed: str, gigabytes: str, output: str) -> None:
    if sys.platform == "linux":  # a matrix of 30,000 stops must not take the machine down
        resource.setrlimit(resource.RLIMIT_AS, (int(float(gigabytes) * 2**30),) * 2)
    solve = {"pyvrp": solve_pyvrp, "hgs": solve_hgs, "vroom": solve_vroom}[peer]
    routes, took = solve(read(Path(path)), rounding, float(seconds), int(seed))
    Path(output).write_text(json.dumps({"solution": solution_text(routes), "seconds": took}))


if __name__ == "__main__":
    main(*sys.argv[1:])
