"""The step that nmosfj-plus adds to each generation: a few local searches, side by side."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from fjsp_sim.optimisation.local.allowance import SEARCHES, allow, seconds_each
from fjsp_sim.optimisation.local.annealing import anneal
from fjsp_sim.optimisation.local.directions import as_direction, spread_of_weights
from fjsp_sim.optimisation.local.tabu import tabu_search
from fjsp_sim.optimisation.local.training import Training, draw_training
from fjsp_sim.optimisation.pareto import by_preference
from fjsp_sim.optimisation.population import Population
from fjsp_sim.optimisation.problem import Problem
from fjsp_sim.simulation.arrays import Floats, PackedSchedule

P = dict(moves=50, ts=20, tsmax=100, child=0.5, hlo=-1.2, hhi=0, tabu=0.5, deep=600)


def local_search(
    problem: Problem, kept: Population, children: Population, rng: Generator
) -> list[PackedSchedule]:
    """Each search has its own weights, and starts from a child or from the best schedule so far."""
    typical = kept.schedules[by_preference(kept.scores, problem.weights)[0]]
    searcher = _Searcher(problem, kept, draw_training(problem, typical), seconds_each(problem))
    picks = rng.permutation(max(len(children), SEARCHES))[:SEARCHES] % len(children)
    tasks = zip(
        spread_of_weights(problem, kept, SEARCHES, rng),
        children.take(picks).schedules,
        rng.spawn(SEARCHES),
        strict=True,
    )
    return problem.oracle.simulator.in_threads(lambda task: searcher(*task), list(tasks))


def compile_kernels(problem: Problem) -> None:
    """Reach the compiled code that a few generations might not."""
    rng = np.random.default_rng(0)
    tabu_search(problem.packed.arrays, problem.random_schedule(rng), allow(1, 1, None), rng)


@dataclass(frozen=True)
class _Searcher:
    problem: Problem
    kept: Population
    training: Training
    seconds: float | None

    def __call__(self, weights: Floats, child: PackedSchedule, rng: Generator) -> PackedSchedule:
        problem, packed = self.problem, self.problem.packed
        if problem.budget.is_out_of_time:
            return child
        best = int(np.argmin((self.kept.scores * weights).sum(axis=1)))
        stakes = weights * np.abs(self.kept.scores[best])
        for_makespan = [each.measure == "makespan" for each in problem.oracle.objectives]
        if all(for_makespan) and packed.is_deterministic and not packed.arrays.pauses.any():
            return self._tabu(child, 1.0, rng)
        # A large shop has too few moves an operation to mend a child, or to bear much heat.
        depth = min(P["deep"] * 100 / (len(packed) ** 2 * self.training.effort) * 1.0, 1.0)
        is_new = rng.random() < P["child"] * depth
        schedule = child if is_new else self.kept.schedules[best]
        is_for_makespan = stakes[for_makespan].sum() > 0.8 * stakes.sum()
        if is_for_makespan and (is_new or problem.generation == 1) and rng.random() < P["tabu"]:
            schedule = self._tabu(schedule, 0.25, rng)
        direction = as_direction(problem, weights, self.kept.scores[best], rng)
        heat = 10 ** rng.uniform(P["hlo"], P["hhi"]) * depth**0.5
        moves = P["moves"] * len(packed) * problem.generation
        allowance = allow(moves, len(packed) * self.training.effort, self.seconds)
        return anneal(self.training, schedule, direction, heat, allowance, rng)

    def _tabu(self, schedule: PackedSchedule, share: float, rng: Generator) -> PackedSchedule:
        count = len(self.problem.packed)
        iterations = int(share * count * min(P["ts"] * self.problem.generation, P["tsmax"]))
        allowance = allow(iterations, count, self.seconds and share * self.seconds)
        return tabu_search(self.training.shop, schedule, allowance, rng)
