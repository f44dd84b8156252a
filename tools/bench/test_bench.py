"""Tests what needs no peer: reading, scaling, choosing and reporting."""

import math
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest.mock import patch

from bench import best_known, choose
from instance import Node, Truck, parse
from peers import next_level, obstacle
from report import Outcome, Row, table
from runner import BenchError, Runner
from scaling import load_scale, time_scale

PLAIN = """DIMENSION : 3
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
3 6 8
2 3 4
DEMAND_SECTION
1 0
2 5
3 4
"""
WINDOWS = "TIME_WINDOW_SECTION\n1 0 1e30\n2 5 20\n3 0 99\n"
MIXED = "VEHICLES: 3\nVEHICLES_FIXED_COST_SECTION\n1 250\n2 0\n3 250\n"
ONE_WAY = "EDGE_WEIGHT_SECTION\n0 1 2\n1 0 3\n9 3 0\n"
SOLOMON = "7\nVEHICLE\nNUMBER CAPACITY\n2 10\nCUSTOMER\nCUST NO.\n0 0 0 0 0 200 0\n1 3 4 5 50 60 10\n"


class Models(unittest.TestCase):
    def test_vrplib_rows_go_by_their_numbers_and_equal_vehicles_share_a_type(self) -> None:
        found = parse(PLAIN + WINDOWS + MIXED + "SERVICE_TIME: 2\nDISTANCE: 50")
        self.assertEqual(found.nodes[:2], [Node(0, 0, 0, 0, 0, math.inf, 0), Node(3, 4, 5, 2, 5, 20, 0)])
        self.assertEqual(found.fleet, {Truck(0, 10, 250, 100, 50, False): [1, 3], Truck(0, 10, 0, 100, 50, False): [2]})

    def test_solomon(self) -> None:
        found = parse(SOLOMON)
        self.assertEqual(found.nodes[1], Node(3, 4, 5, 10, 50, 60, 0))
        self.assertEqual((list(found.fleet.values()), found.usual_rounding), ([[1, 2]], "trunc1"))

    def test_the_scale_keeps_every_decimal(self) -> None:
        self.assertEqual([time_scale(parse(PLAIN), r) for r in ("nearest", "trunc1", "none")], [1, 10, 1000])
        self.assertEqual(time_scale(parse(PLAIN + "SERVICE_TIME: 0.25"), "nearest"), 100)
        self.assertEqual(time_scale(parse(PLAIN + ONE_WAY), "none"), 1)
        self.assertEqual(load_scale(parse(PLAIN.replace("2 5", "2 4.5"))), 10)

    def test_a_peer_is_spared_only_what_it_cannot_express(self) -> None:
        for extra, want in {
            "DISTANCE: 50": ["", "", ""],
            "TYPE: SDVRP": ["splits"] * 3,
            MIXED: ["", "mixed fleet", ""],
            ONE_WAY: ["", "asymmetry", ""],
            WINDOWS + "VEHICLES_MAX_DURATION: 50": ["", "windows", "duration limit"],
        }.items():
            self.assertEqual([obstacle(peer, parse(PLAIN + extra)) for peer in ("pyvrp", "hgs", "vroom")], want)

    def test_vroom_climbs_as_far_as_its_time_allows(self) -> None:
        self.assertEqual([next_level(0, took, 10) for took in (0.1, 1, 5, 11)], [5, 2, 1, None])
        self.assertIsNone(next_level(5, 0.1, 10))


class Runs(unittest.TestCase):
    def test_a_folder_gives_its_instances_and_best_values(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        files = {"n10.vrp": PLAIN, "n9.vrp": PLAIN, "s.txt": SOLOMON, "z.vrp": PLAIN, "LICENSE.txt": "Free"}
        for name, text in (files | {"best.csv": "instance,best_known\nz,20.5\n"}).items():
            (folder / name).write_text(text)
        self.assertEqual(best_known(folder), {"z": 20.5})
        self.assertEqual([path.stem for path in choose(folder, ["z"], None)], ["z", "n9", "n10", "s"])
        self.assertEqual([path.stem for path in choose(folder, [], 2)], ["n10", "z"])
        (folder / "best.csv").write_text("name,cost\nz,1\n")
        self.assertRaises(BenchError, best_known, folder)

    def test_only_the_checker_gives_a_cost(self) -> None:
        runner = Runner(Path("waybill"), Path("python"), 1, 1, 1)
        solved = subprocess.CompletedProcess([], 0, "Route #1: 1\nCost 1\n")
        for status, verdict, want in [(0, "The plan is valid. Cost 20.5: 1 route", 20.5), (1, "overloaded", None)]:
            with patch("runner.run", side_effect=[solved, subprocess.CompletedProcess([], status, verdict)]):
                outcome = runner.solve("waybill", Path("a.vrp"), "none")
            self.assertEqual((outcome.cost, outcome.remark), (want, "" if want else "infeasible"))

    def test_a_plan_without_a_cost_is_never_a_gap(self) -> None:
        rows = [
            Row("a", 100, {"w": Outcome(101, 1), "p": Outcome(None, 3, "infeasible")}),
            Row("b", None, {"w": Outcome(206, 1), "p": Outcome(200, 1)}),
        ]
        self.assertEqual(
            table(rows, {"w": "W", "p": "P"}).splitlines()[2:7],
            [
                "| a | 100 | 1.00% (1.0 s) | infeasible (3.0 s) |",
                "| b | 200 † | 3.00% (1.0 s) | 0.00% (1.0 s) |",
                "| **Mean gap** |  | **2.00%** | **0.00%** on 1 of 2 |",
                "| Mean gap on the 1 in common |  | **3.00%** | **0.00%** |",
                "| Mean time |  | 1.0 s | 2.0 s |",
            ],
        )
