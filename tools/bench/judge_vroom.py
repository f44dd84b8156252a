"""Has pyvroom judge answers to VROOM problems.

Reads a JSON list of {"problem", "answer"} and prints, for each, a list of objections. The tests of
services/internal/vroom run it. An answer goes before VROOM twice, as the vehicles' steps:

- Plan mode takes the steps as they are, breaks included, and lists the rules that they break.
- Solving mode, with no time to search, times and prices them as in any answer of VROOM's. It places
  the breaks itself, so where it chose other places, plan mode is asked about our times instead.
"""

import copy
import json
import re
import sys
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

Json = dict[str, Any]
UNHELD_SKILL = 2**32 - 1
THREADS = 8  # so that none of VROOM's jobs waits for another
UNTIMED = {"type", "id", "job", "description", "location", "location_index", "load", "setup", "service"}


def with_steps(problem: Json, answer: Json) -> Json:
    """Also bars the unassigned tasks, which VROOM would add to the routes if it could."""
    problem = copy.deepcopy(problem)
    routes = {route["vehicle"]: route["steps"] for route in answer["routes"]}
    for vehicle in problem["vehicles"]:
        vehicle["steps"] = [{k: s[k] for k in ("type", "id") if k in s} for s in routes.get(vehicle["id"], [])]
    left = {(task["type"], task["id"]) for task in answer["unassigned"]}
    for job in problem.get("jobs", []):
        if ("job", job["id"]) in left:
            job["skills"] = [UNHELD_SKILL]
    for shipment in problem.get("shipments", []):
        if ("pickup", shipment["pickup"]["id"]) in left:
            shipment["skills"] = [UNHELD_SKILL]
    # VROOM takes a lone vehicle without constraints for a travelling salesman, and drops its steps.
    problem["vehicles"].append(problem["vehicles"][0] | {"id": 2**40, "steps": [], "max_tasks": 0})
    return problem


def ask(problem: Json, plan_mode: bool) -> Json:
    import vroom

    instance = vroom.Input()
    instance._from_json(json.dumps(problem), False)  # the public from_json wants a file
    solution = instance.check(THREADS) if plan_mode else instance.solve(0, THREADS, timeout=timedelta(0))
    solution._distances = all("distances" in m for m in problem.get("matrices", {"car": {}}).values())
    theirs: Json = solution.to_dict()
    return theirs


def differences(where: str, ours: Json, theirs: Json, keys: set[str]) -> Iterator[str]:
    for key in sorted(keys):
        if ours.get(key) != theirs.get(key):
            yield f"{where}: {key} is {ours.get(key)}, but VROOM has {theirs.get(key)}"


def sequence(route: Json, breaks: bool) -> list[tuple[str, int | None]]:
    return [(s["type"], s.get("id")) for s in route["steps"] if breaks or s["type"] != "break"]


def with_hours(problem: Json, answer: Json) -> Json:
    """Holds a vehicle without hours to those of its route. Plan mode would not let it leave before the first
    window of any of its steps opens, and would report the delays that come of that."""
    hours = {r["vehicle"]: [r["steps"][0]["arrival"], r["steps"][-1]["arrival"] + 1] for r in answer["routes"]}
    vehicles = [({"time_window": hours[v["id"]]} if v["id"] in hours else {}) | v for v in problem["vehicles"]]
    return problem | {"vehicles": vehicles}


def judge_rules(answer: Json, theirs: Json) -> Iterator[str]:
    routes = {route["vehicle"]: route for route in theirs["routes"]}
    for ours in answer["routes"]:
        where, route = f"vehicle {ours['vehicle']}", routes[ours["vehicle"]]
        yield from (f"{where}: violates {violation['cause']}" for violation in route["violations"])
        yield from differences(where, ours, route, {"delivery", "pickup", "setup", "service", "priority", "distance"})
        for number, (step, other) in enumerate(zip(ours["steps"], route["steps"], strict=True)):
            yield from differences(f"{where}, step {number}", step, other, UNTIMED)
    left = [sorted(a["unassigned"], key=lambda task: (task["type"], task["id"])) for a in (answer, theirs)]
    if left[0] != left[1]:
        yield f"unassigned is {left[0]}, but VROOM has {left[1]}"


def judge_times(problem: Json, ours: Json) -> Iterator[str]:
    """Holds plan mode to our starts of service, and compares the arrivals that it makes of them. Breaks stay
    free, since it often finds a route infeasible once a break is pinned."""
    vehicle = next(v for v in problem["vehicles"] if v["id"] == ours["vehicle"])
    starts = [step["arrival"] + step["waiting_time"] for step in ours["steps"]]
    pairs = zip(vehicle["steps"], starts, strict=True)
    steps = [step if step["type"] == "break" else step | {"service_at": at} for step, at in pairs]
    route = ask(problem | {"vehicles": [vehicle | {"steps": steps}]}, plan_mode=True)["routes"][0]
    where = f"vehicle {ours['vehicle']}"
    yield from (f"{where}: violates {violation['cause']}" for violation in route["violations"])
    yield from differences(where, ours, route, {"waiting_time"})
    for number in range(1, len(steps)):  # plan mode is free to wait on either side of a break
        if "break" not in (steps[number - 1]["type"], steps[number]["type"]):
            yield from differences(
                f"{where}, step {number}", ours["steps"][number], route["steps"][number], {"arrival"}
            )


def judge_figures(problem: Json, answer: Json, plan: Json, tally: dict[str, int]) -> Iterator[str]:
    vehicles = {vehicle["id"]: vehicle for vehicle in problem["vehicles"]}
    try:
        theirs = ask(problem, plan_mode=False)
    except Exception as error:
        # Its own placing of breaks is greedy, and may fail where ours, which plan mode has passed, does not.
        refused = re.search(r"(?:Infeasible route|out of reach) for vehicle (\d+)", str(error))
        if not refused or not vehicles[int(refused[1])].get("breaks"):
            raise
        theirs = {"routes": []}
    routes, alike = {route["vehicle"]: route for route in theirs["routes"]}, 0
    planned = {route["vehicle"]: route for route in plan["routes"]}
    for ours in answer["routes"]:
        where, route = f"vehicle {ours['vehicle']}", routes.get(ours["vehicle"])
        tally["routes"] += 1
        if route and sequence(ours, breaks=True) == sequence(route, breaks=True):
            alike += 1
            yield from differences(where, ours, route, (ours.keys() | route.keys()) - {"steps"})
            for number, (step, other) in enumerate(zip(ours["steps"], route["steps"], strict=True)):
                yield from differences(f"{where}, step {number}", step, other, step.keys() | other.keys())
        elif route and sequence(ours, breaks=False) != sequence(route, breaks=False):
            yield f"{where}: VROOM did not keep the sequence"
        else:
            # Under a speed factor, the stated duration depends by a second on the fraction at which a route leaves.
            vehicle, other = vehicles[ours["vehicle"]], planned[ours["vehicle"]]
            seconds = abs(ours["duration"] - other["duration"])
            slack = -(-seconds * vehicle.get("costs", {}).get("per_hour", 3600) // 3600)
            if seconds > ("speed_factor" in vehicle) or abs(ours["cost"] - other["cost"]) > slack:
                yield from differences(where, ours, other, {"cost", "duration"})
            if "speed_factor" not in vehicle:  # service_at cannot hold a fraction
                yield from judge_times(problem, ours)
    tally["timed"] += alike
    if alike == len(answer["routes"]) and "summary" in theirs:
        keys = (answer["summary"].keys() | theirs["summary"].keys()) - {"computing_times"}
        yield from differences("summary", answer["summary"], theirs["summary"], keys)
    elif answer["summary"]["cost"] != sum(route["cost"] for route in answer["routes"]):
        yield "summary: cost is not that of the routes"


def judge(problem: Json, answer: Json, tally: dict[str, int]) -> list[str]:
    problem = with_steps(problem, answer)
    try:
        plan = ask(with_hours(problem, answer), plan_mode=True)
        return list(judge_rules(answer, plan)) or list(judge_figures(problem, answer, plan, tally))
    except Exception as error:  # VROOM's refusals have no common class
        return [f"VROOM refuses it: {error!r}"]


def main() -> None:
    tally = {"routes": 0, "timed": 0}
    objections = [judge(case["problem"], case["answer"], tally) for case in json.load(sys.stdin)]
    json.dump({"objections": objections} | tally, sys.stdout)


if __name__ == "__main__":
    main()
