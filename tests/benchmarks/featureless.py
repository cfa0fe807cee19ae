"""A replay that knows nothing of setups, transport, calendars or failures.

It is the peer that shows what those features cost a shop that uses none of them. It keeps graphs,
releases and ``not_before``, and is built with the same compiler options as the real one.
"""

import numpy as np

from fjsp_sim.simulation.arrays import aligned, stack
from fjsp_sim.simulation.kernel import inline, kernel, later
from fjsp_sim.simulation.measures import measure


def featureless_scorer(oracle):
    """A function that gives what ``oracle.score`` gives."""
    packed, replications = oracle.packed, oracle.draws.replications
    sizes = (len(packed) + 2, len(packed.scenario.jobs), len(packed.machines))
    room = (*(aligned(rows, replications) for rows in sizes), np.zeros(sizes[2], np.int32))
    kinds = np.array([objective.kind for objective in oracle.objectives])

    def score(schedules):
        values = np.empty((len(schedules), len(kinds), replications))
        _score(packed.arrays, oracle.sample.durations, stack(schedules), room, kinds, values)
        return values.mean(axis=2)

    return score


@kernel
def _score(shop, durations, batch, room, kinds, values):
    end, completion, load, last = room
    for index in range(len(batch.order)):
        for machine in range(len(last)):
            last[machine] = len(end) - 1
            _clear(load[machine])
        for operation in batch.order[index]:
            option = batch.option[index, operation]
            machine = shop.machine[option]
            earliest = later(shop.release[shop.job[operation]], batch.not_before[index, operation])
            arrived, free = end[_arrival(shop, end, operation)], end[last[machine]]
            ends, times, loads = end[operation], durations[option], load[machine]
            for r in range(len(ends)):
                ends[r] = later(later(arrived[r], free[r]), earliest) + times[r]
            for r in range(len(ends)):
                loads[r] += times[r]
            last[machine] = operation
        for job in range(len(completion)):
            _clear(completion[job])
            for operation in range(shop.first_operation[job], shop.first_operation[job + 1]):
                if shop.first_successor[operation] == shop.first_successor[operation + 1]:
                    _raise_to(completion[job], end[operation])
        for objective, kind in enumerate(kinds):
            measure(shop, kind, completion, load, values[index, objective])


@inline
def _arrival(shop, end, operation):
    """The row of ``end`` to wait for. The last row stays 0, and the one before it is scratch."""
    first, stop = shop.first_predecessor[operation], shop.first_predecessor[operation + 1]
    if first == stop:
        return len(end) - 1
    if first + 1 == stop:
        return shop.predecessors[first]
    _clear(end[len(end) - 2])
    for other in shop.predecessors[first:stop]:
        _raise_to(end[len(end) - 2], end[other])
    return len(end) - 2


@inline
def _clear(row):
    for r in range(len(row)):
        row[r] = 0.0


@inline
def _raise_to(row, other):
    for r in range(len(row)):
        row[r] = later(row[r], other[r])
