"""How long one local search may take: a count of steps, and under a time limit a share of it."""

import math

from fjsp_sim.optimisation.budget import Budget
from fjsp_sim.optimisation.problem import Problem

SEARCHES = 8
"""Local searches in a generation. It must not depend on the workers, or the front would."""

_GENERATIONS = 12  # A time limit is shared out so that there are at least this many.
_LONGEST = 5  # Seconds for a generation, which is the most that an interruption can lose.
_MOST_WORK = 10_000_000  # Steps × their effort in a search without a clock: about half a second.
_CALL = 200_000  # Steps × their effort in one call to compiled code.


def allow(problem: Problem, steps: int, effort: int, share: float = 1.0) -> Budget:
    """A budget that starts now, for ``share`` of a search.

    ``effort`` is the cost of one of the ``steps``, counted in operations timed.
    """
    budget, seconds = problem.budget, None
    if budget.is_repeatable or budget.time_limit is None:
        steps = min(steps, _MOST_WORK // effort)
    else:
        turns = math.ceil(SEARCHES / problem.oracle.simulator.workers)
        seconds = share * min(budget.search_seconds / _GENERATIONS, _LONGEST) / turns
    if budget.time_limit is not None:
        seconds = max(min(seconds or math.inf, budget.search_seconds - budget.seconds), 1e-6)
    return Budget(time_limit=seconds, evaluations=max(int(share * steps), 1), stop=budget.stop)


def call_size(allowance: Budget, effort: int) -> int:
    """Steps in one call to compiled code, between which the clock is read and the heat lowered."""
    return max(min((allowance.evaluations or 1) // 24, _CALL // effort), 1)
