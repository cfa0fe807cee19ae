"""How many replications and plans each stage gets, so that a time limit is kept on any engine."""

import time
from dataclasses import dataclass, replace

import numpy as np

from fjsp_sim.optimisation.budget import Budget
from fjsp_sim.optimisation.encoding import without_waiting
from fjsp_sim.optimisation.starts import load_aware_options
from fjsp_sim.simulation.draws import Draws
from fjsp_sim.simulation.simulator import Simulator

MOST_PLANS = 100
_FINISH_SHARE = 0.25  # Of a time limit, the most that the final front may take.


@dataclass(frozen=True)
class Effort:
    """Replications to ``search`` with, to ``choose`` the front on, to ``report`` it on, and to
    ``check`` each plan on SimPy with; and how many ``plans`` the front may have."""

    search: int
    choose: int
    report: int
    check: int
    plans: int


@dataclass(frozen=True)
class Pace:
    """Seconds for one SimPy run, and for one replication on the engine in use with its workers."""

    simpy: float
    engine: float

    def to_finish(self, effort: Effort) -> float:
        replications = 2 * effort.choose + effort.report
        return effort.plans * (replications * self.engine + (effort.check + 0.5) * self.simpy)


def default_time_limit(operations: int) -> float:
    """10 s up to 50 operations, rising to 30 s at 1,000."""
    return round(float(np.interp(np.log(operations), np.log([50, 1000]), [10, 30])))


def measure_pace(simulator: Simulator) -> Pace:
    shop = simulator.packed.arrays
    order = np.arange(len(simulator.packed), dtype=np.int32)
    schedule = without_waiting(order, load_aware_options(shop, order, 1.0))
    runs = int(np.clip(500 // len(order), 1, 8))
    started = time.perf_counter()
    simulator.simpy.totals(([schedule], Draws(0, runs, "pace")))
    simpy = (time.perf_counter() - started) / runs
    # The replay is quick enough that a rough ratio will do.
    ratio = 1 if simulator.engine == "simpy" else 1e-3 if shop.pauses.any() else 2e-4
    return Pace(simpy, simpy * ratio / simulator.workers)


def plan_effort(simulator: Simulator, budget: Budget, pace: Pace, search: int) -> Effort:
    """``search`` is the optimiser's own wish. A count limit makes this the same on any machine."""
    check = 2 if simulator.engine == "compiled" else 0
    if simulator.packed.is_deterministic:
        effort = Effort(1, 1, 1, min(check, 1), MOST_PLANS)
    elif simulator.scenario.behaviours:
        effort = Effort(16, 50, 200, 0, 20)
    else:
        effort = Effort(search, 1000, 2000, check, MOST_PLANS)
    if budget.time_limit is None or budget.is_repeatable:
        return effort
    if simulator.engine == "simpy":
        affordable = int(budget.time_limit / pace.engine / 600)
        effort = replace(effort, search=min(effort.search, max(affordable, 2)))
        return within(effort, pace, _FINISH_SHARE * budget.time_limit)
    return within(effort, pace, max(0.4 * _FINISH_SHARE * budget.time_limit, 0.3))


def within(effort: Effort, pace: Pace, seconds: float) -> Effort:
    """Cut plans and replications by turns until the final front takes about ``seconds``."""
    while pace.to_finish(effort) > seconds:
        scoring = pace.engine * effort.report > pace.simpy * effort.check
        if scoring and effort.report > max(20, 10 * effort.plans):
            report = max(effort.report * 4 // 5, 20)
            effort = replace(effort, report=report, choose=min(effort.choose, report // 3))
        elif effort.plans > 3:
            effort = replace(effort, plans=max(effort.plans * 4 // 5, 3))
        elif scoring and effort.report > 5:
            effort = replace(effort, report=effort.report * 4 // 5, choose=min(effort.choose, 2))
        else:
            break
    return effort
