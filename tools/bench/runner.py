"""Runs each solver in a process of its own, and has `waybill check` judge what it returns."""

import hashlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from peers import PACKAGES
from report import Outcome

HERE = Path(__file__).resolve().parent
# Go's collector and NumPy would each use a second core.
ONE_CORE = dict.fromkeys(["GOMAXPROCS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")


class BenchError(Exception):
    """Bad usage or input."""


def run(*command: object, given: str = "", timeout: float | None = None) -> subprocess.CompletedProcess[str]:
    words, env = [str(word) for word in command], os.environ | ONE_CORE
    return subprocess.run(words, input=given, capture_output=True, encoding="utf-8", timeout=timeout, env=env)


def last_line(text: str) -> str:
    return text.strip().rpartition("\n")[2]


def install_peers() -> Path:
    """Returns the Python of an environment with the pinned peers, which it makes on first use."""
    pins = HERE / "requirements.txt"
    key = hashlib.sha256(pins.read_bytes() + sys.version.encode()).hexdigest()[:12]
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "waybill" / f"peers-{key}"
    python, complete = home / "bin" / "python", home / "complete"
    if not complete.exists():
        print(f"Installing the peers into {home}", file=sys.stderr)
        for step in ([sys.executable, "-m", "venv", home], [python, "-m", "pip", "install", "--quiet", "-r", pins]):
            if (done := run(*step)).returncode:
                raise BenchError(f"the peers could not be installed:\n{done.stdout}{done.stderr}")
        complete.touch()
    return python


@dataclass(frozen=True)
class Runner:
    waybill: Path
    python: Path  # that has the peers
    seconds: float
    seed: int
    gigabytes: float

    def title(self, solver: str) -> str:
        if solver == "waybill":
            commit = re.search(rb"vcs\.revision=([0-9a-f]{7})", self.waybill.read_bytes())  # Go stamps its builds
            return f"Waybill {commit[1].decode()}" if commit else "Waybill"
        package = PACKAGES[solver]
        done = run(self.python, "-c", f"from importlib.metadata import version; print(version({package!r}))")
        if done.returncode:
            raise BenchError(f"{self.python} does not have {package}")
        name = {"pyvrp": "PyVRP {}", "hgs": "HGS-CVRP (hygese {})", "vroom": "VROOM (pyvroom {})"}[solver]
        return name.format(done.stdout.strip())

    def require_readable(self, path: Path) -> None:
        if (done := run(self.waybill, "check", path, "-", given="Cost 0")).returncode == 2:
            raise BenchError(last_line(done.stderr).removeprefix("waybill: "))

    def price(self, path: Path, rounding: str, solution: str) -> float | None:
        """The cost of a solution, unless it breaks a rule or leaves a customer out."""
        done = run(self.waybill, "check", path, "-", "--round", rounding, given=solution)
        found = re.match(r"The plan is valid\. Cost ([\d.]+):", done.stdout)
        return float(found[1]) if found and done.returncode == 0 else None

    def solve(self, solver: str, path: Path, rounding: str) -> Outcome:
        patience = 3 * self.seconds + 60  # the peers do not watch the clock while they build their first plans
        try:
            if solver == "waybill":
                solution, took = self._waybill(path, rounding, patience)
            else:
                solution, took = self._peer(solver, path, rounding, patience)
        except subprocess.TimeoutExpired:
            return Outcome(seconds=patience, remark="no answer")
        except subprocess.CalledProcessError as failure:
            print(f"{path.stem}: {solver}: {last_line(failure.stderr) or failure}", file=sys.stderr)
            return Outcome(remark="out of memory" if re.search("MemoryError|bad_alloc", failure.stderr) else "failed")
        cost = self.price(path, rounding, solution)
        return Outcome(cost, took, "infeasible" if cost is None else "")

    def _waybill(self, path: Path, rounding: str, patience: float) -> tuple[str, float]:
        flags = ["--time", f"{self.seconds:f}s", "--seed", self.seed, "--round", rounding, "--threads", 1]
        began = time.monotonic()
        done = run(self.waybill, "solve", path, *flags, "--format", "vrplib", timeout=patience)
        done.check_returncode()
        return done.stdout, time.monotonic() - began

    def _peer(self, peer: str, path: Path, rounding: str, patience: float) -> tuple[str, float]:
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder) / "outcome.json"  # not stdout, to which a peer may print
            arguments = [peer, path, rounding, self.seconds, self.seed, self.gigabytes, output]
            run(self.python, HERE / "peers.py", *arguments, timeout=patience).check_returncode()
            outcome = json.loads(output.read_text())
        return outcome["solution"], outcome["seconds"]
