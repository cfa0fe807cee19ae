"""Tabu search for the makespan of mean times.

Only an operation on a critical path can shorten it. One may move to its best place on another
machine (Mastrolilli and Gambardella 2000), or to or from an end of its block, a run of critical
operations on one machine (Zhang et al. 2007). Heads and tails estimate each move without making it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from fjsp_sim.optimisation.budget import Budget
from fjsp_sim.optimisation.encoding import without_waiting
from fjsp_sim.optimisation.local.allowance import call_size
from fjsp_sim.optimisation.local.dice import Dice, below, chance, new_dice
from fjsp_sim.optimisation.local.graph import (
    Graph,
    job_head,
    job_tail,
    machine_head,
    machine_tail,
    new_graph,
    relocate,
    update_paths,
)
from fjsp_sim.simulation.arrays import NONE, Floats, Ints, PackedSchedule, ShopArrays
from fjsp_sim.simulation.changeover import setup_time, transport_time
from fjsp_sim.simulation.kernel import inline, kernel, later


class _Tabu(NamedTuple):
    """``option_until`` and ``arc_until`` hold the iteration from which a move back is allowed.

    ``best`` is the best makespan and its load. A move to another machine is charged ``thrift`` ×
    the work that it adds, since in a busy shop any extra work comes back as makespan.
    """

    graph: Graph
    dice: Dice
    option_until: Ints
    arc_until: Ints
    path: Ints
    best_head: Floats
    best_option: Ints
    best: Floats
    option_tenure: int
    arc_tenure: int
    thrift: float


class _Move(NamedTuple):
    cost: float
    operation: int
    option: int
    slot: int


def tabu_search(
    shop: ShopArrays, schedule: PackedSchedule, allowance: Budget, rng: Generator
) -> PackedSchedule:
    """The best schedule met within ``allowance``, whose evaluations are iterations."""
    count = len(schedule.order)
    tabu = _Tabu(
        new_graph(shop, schedule),
        new_dice(rng),
        option_until=np.zeros(len(shop.mean), np.int32),
        arc_until=np.zeros(min(2 ** (count**2).bit_length(), 2**20), np.int32),
        path=np.zeros(count, np.int32),
        best_head=np.zeros(count),
        best_option=schedule.option.copy(),
        best=np.array([math.inf, math.inf]),
        # Shops differ in what suits them, so each search draws its own settings.
        option_tenure=int(rng.integers(3, 15)),
        arc_tenure=int(rng.integers(2, 7)),
        thrift=rng.uniform(0, 0.8),
    )
    done, step = 0, call_size(allowance, count)
    while done == 0 or allowance.share_used(0, done) < 1:
        _iterate(tabu, done, done + step)
        done += step
    order = np.argsort(tabu.best_head, kind="stable").astype(np.int32)
    return without_waiting(order, tabu.best_option)


@kernel
def _iterate(tabu: _Tabu, first: int, last: int) -> None:
    graph = tabu.graph
    makespan = update_paths(graph, 0, len(graph.order) - 1)
    _remember(tabu, makespan)
    for iteration in range(first, last):
        length = _critical_path(tabu, makespan)
        move = _best_move(tabu, length, makespan, iteration)
        if move.operation != NONE:
            _forbid_undoing(tabu, move, iteration)
            makespan = relocate(graph, move.operation, move.option, move.slot)
            _remember(tabu, makespan)


@inline
def _remember(tabu: _Tabu, makespan: float) -> None:
    """Keep the schedule if it is the shortest so far, or as short with no more work."""
    graph = tabu.graph
    if makespan > tabu.best[0]:
        return
    load = 0.0
    for time in graph.time:
        load += time
    if makespan < tabu.best[0] or load <= tabu.best[1]:
        tabu.best[0], tabu.best[1] = makespan, load
        for operation in range(len(graph.order)):
            tabu.best_head[operation] = graph.head[operation]
            tabu.best_option[operation] = graph.option[operation]


@inline
def _critical_path(tabu: _Tabu, makespan: float) -> int:
    """Fill ``path`` with a random critical path, from its end backwards. Returns its length."""
    graph, shop = tabu.graph, tabu.graph.shop
    operation, ties = NONE, 0
    for machine in range(len(graph.end_slot)):
        if graph.end_slot[machine] > graph.first_slot[machine]:
            last = graph.sequence[graph.end_slot[machine] - 1]
            if graph.head[last] + graph.time[last] == makespan:
                ties += 1
                if below(tabu.dice, ties) == 0:
                    operation = last
    length = 0
    while operation != NONE:
        tabu.path[length] = operation
        length += 1
        head, option, cause = graph.head[operation], graph.option[operation], NONE
        ties = int(machine_head(graph, graph.before[operation], option) == head)
        if ties:
            cause = graph.before[operation]
        for arc in range(shop.first_predecessor[operation], shop.first_predecessor[operation + 1]):
            other = shop.predecessors[arc]
            carried = transport_time(shop, graph.option[other], option)
            if graph.head[other] + graph.time[other] + carried == head:
                ties += 1
                if ties == 1 or below(tabu.dice, ties) == 0:
                    cause = other
        operation = cause
    return length


@inline
def _best_move(tabu: _Tabu, length: int, makespan: float, iteration: int) -> _Move:
    graph, best = tabu.graph, _Move(math.inf, NONE, NONE, NONE)
    end = 0
    while end < length:
        start = end
        while start + 1 < length and tabu.path[start + 1] == graph.before[tabu.path[start]]:
            start += 1
        last = graph.slot[tabu.path[end]] + 0
        first = last - (start - end)
        # A new first operation gains nothing at time 0, nor a new last one at the makespan.
        mend_front, mend_back = graph.head[tabu.path[start]] > 0, end > 0
        for slot in range(first, last + 1):
            best = _to_other_machines(tabu, graph.sequence[slot], makespan, iteration, best)
            for source, target, wanted in (
                (slot, first, mend_front and slot > first),
                (first, slot, mend_front and slot > first + 1),
                (slot, last, mend_back and slot < last),
                (last, slot, mend_back and slot < last - 1),
            ):
                if wanted:
                    best = _within_block(tabu, source, target, makespan, iteration, best)
        end = start + 1
    return best


@inline
def _to_other_machines(
    tabu: _Tabu, operation: int, makespan: float, iteration: int, best: _Move
) -> _Move:
    graph, shop = tabu.graph, tabu.graph.shop
    for option in range(shop.first_option[operation], shop.first_option[operation + 1]):
        if option == graph.option[operation]:
            continue
        head, tail = graph.job_head[operation], graph.job_tail[operation]
        if shop.has_changeovers:
            head, tail = job_head(graph, operation, option), job_tail(graph, operation, option)
        time = graph.length[option]
        extra_work = tabu.thrift * (time - graph.time[operation])
        if head + time + tail + extra_work > best.cost:
            continue
        machine = shop.machine[option]
        first, end = graph.first_slot[machine], graph.end_slot[machine]
        # All that must go before it lies before this slot, and the loop stops at all that must follow.
        slot = _first_ending_after(graph, first, end, graph.job_head[operation])
        while True:
            previous = graph.sequence[slot - 1] if slot > first else NONE
            following = graph.sequence[slot] if slot < end else NONE
            starts = later(head, machine_head(graph, previous, option))
            path = starts + time + later(tail, machine_tail(graph, option, following))
            if path + extra_work <= best.cost:
                is_tabu = tabu.option_until[option] > iteration
                move = _Move(
                    path + extra_work, np.int64(operation), np.int64(option), np.int64(slot)
                )
                best = _better(tabu, best, move, is_tabu and path >= tabu.best[0], makespan)
            if following == NONE or graph.tail[following] <= graph.job_tail[operation]:
                break
            slot += 1
    return best


@inline
def _first_ending_after(graph: Graph, low: int, high: int, moment: float) -> int:
    while low < high:
        middle = (low + high) // 2
        operation = graph.sequence[middle]
        if graph.head[operation] + graph.time[operation] > moment:
            high = middle
        else:
            low = middle + 1
    return low


@inline
def _within_block(
    tabu: _Tabu, source: int, target: int, makespan: float, iteration: int, best: _Move
) -> _Move:
    """Move the operation in slot ``source`` to ``target``, and those between by one."""
    graph, shop = tabu.graph, tabu.graph.shop
    moved = graph.sequence[source]
    if _may_close_cycle(graph, moved, graph.sequence[target], source < target):
        return best
    low, high = min(source, target), max(source, target)
    shift = 1 if source < target else -1
    previous = graph.before[graph.sequence[low]]
    free = 0.0 if previous == NONE else graph.head[previous] + graph.time[previous]
    option = NONE if previous == NONE else graph.option[previous]
    path, is_tabu = 0.0, False
    for slot in range(low, high + 1):
        operation = moved if slot == target else graph.sequence[slot + shift]
        free += setup_time(shop, option, graph.option[operation])
        free = later(free, graph.job_head[operation]) + graph.time[operation]
        path, option = later(path, free + graph.job_tail[operation]), graph.option[operation]
        if path > best.cost:
            return best
        arc = _arc(tabu, operation, moved) if shift == 1 else _arc(tabu, moved, operation)
        is_tabu |= tabu.arc_until[arc] > iteration
    path = later(path, free + machine_tail(graph, option, graph.after[graph.sequence[high]]))
    move = _Move(path, np.int64(moved), np.int64(graph.option[moved]), np.int64(target))
    return _better(tabu, best, move, is_tabu and path >= tabu.best[0], makespan)


@inline
def _may_close_cycle(graph: Graph, moved: int, passed: int, forwards: bool) -> bool:
    """Whether a path might lead from a successor of ``moved`` to ``passed``, or the reverse."""
    shop = graph.shop
    if forwards:
        for arc in range(shop.first_successor[moved], shop.first_successor[moved + 1]):
            if _may_lead(graph, shop.successors[arc], passed):
                return True
    else:
        for arc in range(shop.first_predecessor[moved], shop.first_predecessor[moved + 1]):
            if _may_lead(graph, passed, shop.predecessors[arc]):
                return True
    return False


@inline
def _may_lead(graph: Graph, source: int, target: int) -> bool:
    return source == target or bool(
        graph.head[source] + graph.time[source] <= graph.head[target]
        and graph.tail[source] >= graph.time[source] + graph.tail[target]
    )


@inline
def _better(tabu: _Tabu, best: _Move, move: _Move, is_tabu: bool, makespan: float) -> _Move:
    """Ties fall at random, and a tabu move is taken only if there is no other."""
    cost = move.cost + makespan * (
        100 + chance(tabu.dice) if is_tabu else 1e-9 * (1 + chance(tabu.dice))
    )
    if cost < best.cost:
        return _Move(cost, move.operation, move.option, move.slot)
    return best


@inline
def _forbid_undoing(tabu: _Tabu, move: _Move, iteration: int) -> None:
    graph, moved = tabu.graph, move.operation
    if move.option != graph.option[moved]:
        tabu.option_until[graph.option[moved]] = iteration + _tenure(tabu.dice, tabu.option_tenure)
        return
    until, source = iteration + _tenure(tabu.dice, tabu.arc_tenure), graph.slot[moved]
    for slot in range(source + 1, move.slot + 1):
        tabu.arc_until[_arc(tabu, moved, graph.sequence[slot])] = until
    for slot in range(move.slot, source):
        tabu.arc_until[_arc(tabu, graph.sequence[slot], moved)] = until


@inline
def _tenure(dice: Dice, least: int) -> int:
    return 1 + least + below(dice, 5 + least)


@inline
def _arc(tabu: _Tabu, earlier: int, following: int) -> int:
    """The cell for "``earlier`` before ``following``". In a large shop, several share one."""
    return (earlier * len(tabu.path) + following) & (len(tabu.arc_until) - 1)
