"""Statistics of independent replications, with 95% intervals."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, stdtrit

from fjsp_sim.simulation.arrays import Floats
from fjsp_sim.simulation.objectives import Objective

Interval = tuple[float, float]


@dataclass(frozen=True)
class Estimate:
    """An objective's figure: its mean, or the statistic that its name asks for."""

    mean: float
    ci95: Interval


def estimate(objective: Objective, values: Floats) -> Estimate:
    """The objective's statistic of one value a replication."""
    if values.min() == values.max():
        return Estimate(float(values[0]), (float(values[0]), float(values[0])))
    figure = float(objective.summarise(values))
    if objective.statistic == "p":
        return Estimate(figure, quantile_interval(values, objective.level))
    if objective.statistic == "cvar":
        # CVaR is the mean of this transform (Rockafellar and Uryasev 2000).
        values = np.maximum(values - np.quantile(values, objective.level), 0) / (
            1 - objective.level
        )
    margin = margin_of_mean(values)
    return Estimate(figure, (figure - margin, figure + margin))


def margin_of_mean(values: Floats) -> float:
    """Half the width of Student's interval."""
    if len(values) < 2:
        return 0.0
    return float(stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / math.sqrt(len(values)))


def quantile_interval(values: Floats, level: float) -> Interval:
    """The order statistics that enclose a quantile, whatever the distribution."""
    count = len(values)
    ranks = np.searchsorted(bdtr(np.arange(count + 1), count, level), [0.025, 0.975])
    low, high = np.sort(values).take([ranks[0] - 1, ranks[1]], mode="clip")
    return float(low), float(high)
