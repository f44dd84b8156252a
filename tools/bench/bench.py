"""Runs Waybill beside PyVRP, HGS-CVRP and VROOM on a folder of instances, and prints a table of gaps."""

import argparse
import csv
import math
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import instance
from peers import PACKAGES, obstacle
from report import Outcome, Row, table
from runner import BenchError, Runner, install_peers


def best_known(folder: Path) -> dict[str, float]:
    path = folder / "best.csv"
    if not path.exists():
        return {}
    rows = csv.DictReader(instance.text_of(path).splitlines())
    try:
        return {row["instance"].strip(): float(row["best_known"]) for row in rows if row["best_known"]}
    except (KeyError, ValueError):
        raise BenchError(f"{path}: line {rows.line_num}: needs the columns instance and best_known, a number") from None


def choose(folder: Path, listed: list[str], sample: int | None) -> list[Path]:
    """The instances in the order of best.csv and then of their names, or an even spread of them."""

    def place(path: Path) -> tuple[int, str]:
        natural = re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name)
        return listed.index(path.stem) if path.stem in listed else len(listed), natural

    paths = sorted(filter(instance.is_instance, folder.iterdir()), key=place)
    if not paths:
        raise BenchError(f"{folder} has no VRPLIB or Solomon files (.vrp or .txt)")
    count = min(sample or len(paths), len(paths))
    return [paths[(2 * i + 1) * len(paths) // (2 * count)] for i in range(count)]


def compare(options: argparse.Namespace) -> str:
    known = best_known(options.folder)
    paths = choose(options.folder, list(known), options.sample)
    python = options.python or (install_peers() if options.peers else Path(sys.executable))
    runner = Runner(options.waybill.resolve(), python, options.time, options.seed, options.memory)
    titles = {solver: runner.title(solver) for solver in ["waybill", *options.peers]}
    rows, tasks, roundings = [], [], set()
    for path in paths:
        runner.require_readable(path)
        problem = instance.read(path)
        rounding = options.round or problem.usual_rounding
        roundings.add("from the file's matrix" if problem.weights else f"with `--round {rounding}`")
        row = Row(path.stem, known.get(path.stem), {})
        if row.known is None and (published := path.with_suffix(".sol")).exists():
            row.known = runner.price(path, rounding, instance.text_of(published))
            if row.known is None:
                print(f"{published} does not pass the check, and is not used", file=sys.stderr)
        rows.append(row)
        for solver in titles:
            if solver in PACKAGES and (lacking := obstacle(solver, problem)):
                row.outcomes[solver] = Outcome(remark=f"cannot express {lacking}")
            else:
                tasks.append((row, solver, path, rounding))

    def solve(row: Row, solver: str, path: Path, rounding: str) -> None:
        outcome = row.outcomes[solver] = runner.solve(solver, path, rounding)
        print(f"{row.name}: {solver}: {outcome.remark or outcome.cost}", file=sys.stderr)

    with ThreadPoolExecutor(options.jobs) as pool:
        list(pool.map(lambda task: solve(*task), tasks))
    method = f"{options.time:g} s on one core, seed {options.seed}, distances {' or '.join(sorted(roundings))}"
    return f"`{options.folder.resolve().name}`: {method}, {options.jobs} at a time.\n\n{table(rows, titles)}"


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("folder", type=Path, help="VRPLIB or Solomon files, with any best.csv or .sol files")
    add("--time", type=float, default=10, help="seconds for each solve (10)")
    add("--sample", type=int, help="run only so many instances, evenly spread")
    add("--peers", default=",".join(PACKAGES), help="some of pyvrp,hgs,vroom (all), or none")
    add("--round", choices=["nearest", "trunc1", "none"], help="of distances (as usual for the type)")
    add("--jobs", type=int, default=1, help="solves that run at once (1)")
    add("--seed", type=int, default=1, help="of every solver that has one (1)")
    add("--memory", type=float, default=4, help="gigabytes that a peer may take, on Linux (4)")
    add("--python", type=Path, help="a Python that has the peers (installs them into the user's cache)")
    add("--waybill", type=Path, default=Path("waybill"), help="the program (./waybill)")
    options = parser.parse_args()
    options.peers = [peer for peer in options.peers.lower().replace(",", " ").split() if peer != "none"]
    if unknown := set(options.peers) - set(PACKAGES):
        parser.error(f"{min(unknown)} is not one of {', '.join(PACKAGES)} or none")
    for name in ("time", "sample", "jobs", "memory"):
        if (value := getattr(options, name)) is not None and not 0 < value < math.inf:
            parser.error(f"--{name} must be above zero")
    return options


if __name__ == "__main__":
    try:
        print(compare(parse_options()))
    except (BenchError, OSError) as error:
        print(f"bench: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
