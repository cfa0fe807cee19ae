"""How long one local search may take: a count of steps, and under a time limit a share of it."""

import math

from fjsp_sim.optimisation.budget import Budget
from fjsp_sim.optimisation.problem import Problem

SEARCHES = 8
"""Local searches in a generation. It must not depend on the workers, or the front would."""

P = [12]
_GENERATIONS = 12  # A time limit is shared out so that there are at least this many.
_MOST_WORK = 10_000_000  # Steps × their effort in one search without a clock: about half a second.
_CALL = 200_000  # Steps × their effort in one call to compiled code.


def seconds_each(problem: Problem) -> float | None:
    """The time for each of this generation's searches, if the clock may decide."""
    budget = problem.budget
    if budget.is_repeatable or budget.time_limit is None:
        return None
    seconds = min(budget.search_seconds / P[0], budget.search_seconds - budget.seconds, 4)
    return max(seconds / math.ceil(SEARCHES / problem.oracle.simulator.workers), 1e-3)


def allow(steps: int, effort: int, seconds: float | None) -> Budget:
    """A budget that starts now. ``effort`` is a step's cost, counted in operations timed."""
    if seconds is None:
        steps = min(steps, _MOST_WORK // effort)
    return Budget(time_limit=seconds, evaluations=max(steps, 1))


def call_size(allowance: Budget, effort: int) -> int:
    """Steps in one call to compiled code, between which the clock is read and the heat lowered."""
    return max(min((allowance.evaluations or 1) // 24, _CALL // effort), 1)
