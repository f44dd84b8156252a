"""Writes the outcomes of a run as one Markdown table."""

from dataclasses import dataclass
from statistics import mean


@dataclass(frozen=True)
class Outcome:
    cost: float | None = None  # only of a plan that the checker has passed
    seconds: float | None = None
    remark: str = ""  # why there is no cost


@dataclass
class Row:
    name: str
    known: float | None
    outcomes: dict[str, Outcome]  # by solver

    @property
    def best(self) -> float | None:
        costs = [outcome.cost for outcome in self.outcomes.values() if outcome.cost is not None]
        return self.known if self.known is not None else min(costs, default=None)

    def gap(self, solver: str) -> float | None:
        cost, best = self.outcomes[solver].cost, self.best
        if cost is None or best is None:
            return None
        return 100 * (cost - best) / max(best, 0.001)


def table(rows: list[Row], titles: dict[str, str]) -> str:
    lines = [["Instance", "Best", *titles.values()], ["---", *["--:"] * (1 + len(titles))]]
    for row in rows:
        best = "" if row.best is None else f"{row.best:.3f}".rstrip("0").rstrip(".") + " †" * (row.known is None)
        lines.append([row.name.replace("|", r"\|"), best, *(_cell(row, solver) for solver in titles)])
    lines.append(["**Mean gap**", "", *(_mean_gap(rows, solver) for solver in titles)])
    # Means over different instances cannot be compared.
    rivals = [solver for solver in titles if any(row.gap(solver) is not None for row in rows)]
    shared = [row for row in rows if all(row.gap(solver) is not None for solver in rivals)]
    if 0 < len(shared) < len(rows):
        lines.append([f"Mean gap on the {len(shared)} in common", "", *(_mean_gap(shared, s) for s in titles)])
    lines.append(["Mean time", "", *(_mean_time(rows, solver) for solver in titles)])
    text = "".join(f"| {' | '.join(cells)} |\n" for cells in lines)
    if any(row.known is None and row.best is not None for row in rows):
        text += "\n† The best of this run, since no best known value was found.\n"
    return text


def _percent(gap: float) -> str:
    return f"{round(gap, 2) + 0.0:.2f}%"  # adding zero drops the sign of -0.00


def _cell(row: Row, solver: str) -> str:
    outcome, gap = row.outcomes[solver], row.gap(solver)
    text = outcome.remark if gap is None else _percent(gap)
    return text if outcome.seconds is None else f"{text} ({outcome.seconds:.1f} s)"


def _mean_gap(rows: list[Row], solver: str) -> str:
    gaps = [gap for row in rows if (gap := row.gap(solver)) is not None]
    if not gaps:
        return "none"
    return f"**{_percent(mean(gaps))}**" + (f" on {len(gaps)} of {len(rows)}" if len(gaps) < len(rows) else "")


def _mean_time(rows: list[Row], solver: str) -> str:
    times = [seconds for row in rows if (seconds := row.outcomes[solver].seconds) is not None]
    return f"{mean(times):.1f} s" if times else ""
