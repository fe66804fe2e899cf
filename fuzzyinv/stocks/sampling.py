"""Lay a panel on a stretch of time, and evaluate rates there."""

import numpy as np

from fuzzyinv.checks import Array, joint_shape
from fuzzyinv.stocks.rates import EPSILON, Rate
from fuzzyinv.stocks.rules import Panel
from fuzzyinv.stocks.span import Span


class Nodes:
    """A panel of a rule that lies between two breaks, with its `times` on a leading axis."""

    def __init__(self, panel: Panel, start: Array, end: Array) -> None:
        self.panel, self.start, self.length = panel, start, end - start
        self.times = np.multiply.outer(panel.points, self.length)
        self.times += start
        # Rounding must not put a node on a break, where a rate may be infinite.
        nodes = self.times[: panel.count]
        nodes[-1] = np.minimum(nodes[-1], end - np.abs(end) * EPSILON)
        np.maximum(nodes, start + np.abs(start) * EPSILON, out=nodes)
        self.times.flags.writeable = False  # every rate gets the same array


def sample(span: Span, rate: Rate, nodes: Nodes) -> tuple[Array, Array]:
    """Return a rate at the nodes, or a constant as it is, and the share of it that they miss."""
    if rate.function is None:
        return rate.typical, np.zeros(())
    panel, start, length, times = nodes.panel, nodes.start, nodes.length, nodes.times
    values = rate.at(times)
    if values.shape != times.shape:  # it ignores t, or has axes of its own
        values = np.broadcast_to(values, joint_shape(values.shape, times.shape))

    is_for_singular = panel.power > 4 or panel.left > 0
    if is_for_singular and (panel.left * length < 1e-5 * abs(start)).any():
        power = _power_after(rate, start, length)
        if power.any():  # move each value from its rounded time to the one that was meant
            values = values * (np.multiply.outer(panel.points, length) / (times - start)) ** power
    if not span.on_trial:
        problem = (
            f"has {rate.name} = {{}} at t = {{}}; it must be finite inside the phase. "
            "If it starts late, write np.where(t > delay, ..., 0) and give breaks=[delay]."
        )
        span.requiring(np.isfinite(values) | (length == 0), problem, values, times)
    unseen, values = panel.unseen(values), values[: panel.count]
    if not length.all():
        return np.where(length > 0, values, 0), np.where(length > 0, unseen, 0)
    return values, unseen


def _power_after(rate: Rate, start: Array, length: Array) -> Array:
    """Return p where the rate grows like (t − start)^p as t falls to `start`, or else 0.

    Floats cannot come closer to a start of 1 than 2e-16, and a Weibull rate of shape 0.3 has
    2e-5 of its integral in that gap. With p, the rate can be continued into it.
    """
    times = start + np.multiply.outer([1, 16, 256], np.abs(start) * EPSILON)
    offsets, values = np.broadcast_arrays(times - start, rate.at(times))
    power, check = np.log(values[1:] / values[:-1]) / np.log(offsets[1:] / offsets[:-1])
    in_the_gap = (offsets[0] / length) ** (1 + power) / np.abs(1 + power)
    return np.where((power < -0.01) & (np.abs(power - check) * in_the_gap < 1e-9), power, 0)
