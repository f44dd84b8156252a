"""Turns an instance into integers that lose nothing of what the checker counts."""

import math
from collections.abc import Iterable
from typing import Any

from instance import Instance


def exact_scale(values: Iterable[float]) -> int:
    """The least power of ten that makes all values whole, up to the checker's thousandths."""
    thousandths = math.gcd(*(round(value * 1000) for value in values if value < math.inf))
    return next(scale for scale in (1, 10, 100, 1000) if thousandths * scale % 1000 == 0)


def time_scale(instance: Instance, rounding: str) -> int:
    """The scale of lengths and times, which a benchmark measures in one unit."""
    step = {"nearest": 1, "trunc1": 0.1, "none": 0.001}[rounding]
    times = [time for n in instance.nodes for time in (n.service, n.opens, n.closes, n.release)]
    costs_and_limits = [value for truck in instance.fleet for value in (truck.fixed / 100, truck.limit)]
    return exact_scale({*(instance.weights or [step]), *times, *costs_and_limits})


def load_scale(instance: Instance) -> int:
    return exact_scale([n.demand for n in instance.nodes] + [truck.capacity for truck in instance.fleet])


def matrix(instance: Instance, rounding: str, scale: int) -> Any:  # noqa: ANN401 (NumPy comes with the peers)
    """All distances times the scale, as an array of integers."""
    import numpy as np

    size = len(instance.nodes)
    result = np.zeros((size, size), dtype=np.int64)
    weights = np.floor(np.array(instance.weights) * scale + 0.5)
    if len(weights) == size * size:
        weights[:: size + 1] = 0
        result[:] = weights.reshape(size, size)
    elif len(weights):
        result[np.tril_indices(size, -1)] = weights
        result += result.T.copy()
    else:
        x, y = np.array([(n.x, n.y) for n in instance.nodes]).T
        steps, half = {"nearest": (1, 0.5), "trunc1": (10, 1e-9), "none": (1000, 0.5)}[rounding]
        for i in range(size):  # by rows, to hold one matrix at a time
            result[i] = np.floor(np.hypot(x - x[i], y - y[i]) * steps + half) * (scale // steps)
    return result
