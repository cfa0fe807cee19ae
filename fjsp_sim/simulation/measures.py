"""The built-in objectives of one run, compiled. Both engines' outcomes go through them."""

import math

from fjsp_sim.simulation.arrays import Floats, ShopArrays
from fjsp_sim.simulation.kernel import inline, kernel, later
from fjsp_sim.simulation.working_time import just_after

NAMES = (
    "makespan",
    "earliness_tardiness",
    "tardiness",
    "tardy_jobs",
    "flow_time",
    "load",
    "max_load",
)
MAKESPAN, EARLINESS_TARDINESS, TARDINESS, TARDY_JOBS, FLOW_TIME, LOAD, MAX_LOAD = range(len(NAMES))


@kernel
def measure(shop: ShopArrays, kind: int, completion: Floats, load: Floats, values: Floats) -> None:
    """One objective in each replication, from jobs' completions and machines' loads."""
    for r in range(len(values)):
        values[r] = 0.0
    if kind == MAKESPAN:
        _greatest(completion, values)
    elif kind == MAX_LOAD:
        _greatest(load, values)
    elif kind == LOAD:
        for machine in range(len(load)):
            for r in range(len(values)):
                values[r] += load[machine, r]
    else:
        for job in range(len(completion)):
            add_job(shop, kind, job, completion[job], 1.0, values)


@inline
def add_job(
    shop: ShopArrays, kind: int, job: int, ends: Floats, sign: float, values: Floats
) -> None:
    """Add ``sign`` × one job's term of an objective that is a sum over jobs."""
    due = shop.due[job]
    if kind == FLOW_TIME:
        release = shop.release[job]
        for r in range(len(values)):
            values[r] += sign * (ends[r] - release)
    elif due == math.inf:
        return
    elif kind == TARDY_JOBS:
        for r in range(len(values)):
            values[r] += sign * (ends[r] > just_after(due))
    else:
        late = shop.tardiness_cost[job] if kind == EARLINESS_TARDINESS else 1.0
        early = shop.earliness_cost[job] if kind == EARLINESS_TARDINESS else 0.0
        for r in range(len(values)):
            values[r] += sign * later(late * (ends[r] - due), early * (due - ends[r]))


@inline
def _greatest(rows: Floats, values: Floats) -> None:
    for row in range(len(rows)):
        for r in range(len(values)):
            values[r] = later(values[r], rows[row, r])
