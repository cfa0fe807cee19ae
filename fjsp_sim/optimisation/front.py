"""From a last generation to the front that is reported.

The search's own scores flatter its schedules. So the front is chosen on a second set of
replications, and its figures come from a third.
"""

import numpy as np

from fjsp_sim.optimisation.effort import Effort
from fjsp_sim.optimisation.encoding import repeats
from fjsp_sim.optimisation.pareto import (
    Indices,
    by_preference,
    crowding,
    dominated_by,
    non_dominated,
    ranks,
    spread_out,
)
from fjsp_sim.optimisation.population import Population
from fjsp_sim.optimisation.problem import Problem
from fjsp_sim.optimisation.result import Plan
from fjsp_sim.robustness.estimate import estimate
from fjsp_sim.simulation.arrays import Floats
from fjsp_sim.simulation.draws import Draws


def final_front(
    problem: Problem, members: Population, effort: Effort
) -> tuple[tuple[Plan, ...], int]:
    """The plans in order of their objectives, and which of them is recommended."""
    oracle, simulator = problem.oracle, problem.oracle.simulator
    chosen = _choose(problem, members, effort)
    fresh = Draws(oracle.draws.seed, effort.report)
    values = simulator.values(chosen.schedules, oracle.objectives, fresh)
    figures = _summarised(problem, values)
    # A near tie can fall the other way on the reported replications; a front shows no such loser.
    shown = np.union1d(non_dominated(figures), np.arange(len(problem.start_from)))
    shown = shown[np.lexsort(figures[shown].T[::-1])]
    plans = []
    for index in shown:
        if effort.check:
            simulator.verify(chosen.schedules[index], Draws(fresh.seed, effort.check))
        pairs = zip(oracle.objectives, values[index], strict=True)
        estimates = {objective.name: estimate(objective, each) for objective, each in pairs}
        plans.append(Plan(simulator.unpack(chosen.schedules[index]), estimates))
    return tuple(plans), int(by_preference(chosen.scores[shown], problem.weights)[0])


def _choose(problem: Problem, members: Population, effort: Effort) -> Population:
    """A well-spread front. If the user gave a schedule, the first is at least as good as theirs."""
    oracle = problem.oracle
    safe = np.zeros(len(members), dtype=bool)
    if problem.start_from:
        theirs = Population(problem.start_from, oracle.score(problem.start_from))
        members += theirs
        members = members.take(np.flatnonzero(~dominated_by(members.scores, theirs.scores[0])))
        safe = (members.scores <= theirs.scores[0]).all(axis=1)
    listed = _shortlist(problem, members, 2 * effort.plans)
    if safe.any():
        best_safe = np.flatnonzero(safe)[by_preference(members.scores[safe], problem.weights)[0]]
        listed = np.union1d(listed, [best_safe])
    schedules = members.take(listed).schedules
    draws = Draws(oracle.draws.seed, effort.choose, "choice")
    scores = _summarised(problem, oracle.simulator.values(schedules, oracle.objectives, draws))
    keep = [int(i) for i in by_preference(scores, problem.weights) if safe[listed[i]]][:1]
    front = np.array([*keep, *(i for i in non_dominated(scores) if i not in keep)])
    preferred = int(by_preference(scores[front], problem.weights)[0])
    spread = spread_out(scores[front], effort.plans, (0, preferred) if keep else (preferred,))
    return Population(schedules, scores).take(front[spread])


def _shortlist(problem: Problem, members: Population, count: int) -> Indices:
    """Distinct members: the search's own front and, if there is room, those just behind it."""
    distinct = np.flatnonzero(~repeats(problem.packed.arrays, members.schedules))
    scores = members.scores[distinct]
    front = non_dominated(scores)
    if len(front) >= count or problem.packed.is_deterministic:
        preferred = int(by_preference(scores[front], problem.weights)[0])
        return distinct[front[spread_out(scores[front], count, (preferred,))]]
    rank = ranks(scores)
    room = min(count, len(front) + 10)
    return distinct[np.lexsort((-crowding(scores, rank), rank))[:room]]


def _summarised(problem: Problem, values: Floats) -> Floats:
    objectives = problem.oracle.objectives
    return np.column_stack([each.summarise(values[:, i]) for i, each in enumerate(objectives)])
