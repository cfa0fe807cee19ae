"""The front door: a scenario in, a front of schedules out."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from fjsp_sim.model.scenario import Scenario
from fjsp_sim.model.schedule import Schedule
from fjsp_sim.optimisation.algorithms import arguments_of, name_of, resolve_algorithm
from fjsp_sim.optimisation.bounds import lower_bounds
from fjsp_sim.optimisation.budget import Budget
from fjsp_sim.optimisation.effort import default_time_limit, measure_pace, plan_effort, within
from fjsp_sim.optimisation.front import final_front
from fjsp_sim.optimisation.problem import Optimiser, Problem
from fjsp_sim.optimisation.result import Result
from fjsp_sim.optimisation.search import Progress, SearchState, check_resumable, search
from fjsp_sim.optimisation.warm_up import warm_up
from fjsp_sim.simulation.draws import Draws
from fjsp_sim.simulation.objectives import Objectives
from fjsp_sim.simulation.oracle import Oracle
from fjsp_sim.simulation.simulator import Simulator

_SECONDS_AFTER_INTERRUPT = 0.6


def optimise(
    scenario: Scenario,
    *,
    algorithm: str | Optimiser = "nmosfj-plus",
    objectives: Objectives = None,
    weights: Sequence[float] | None = None,
    time_limit: float | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    population: int | None = None,
    replications: int | None = None,
    final_replications: int | None = None,
    start_from: Schedule | None = None,
    seed: int = 0,
    engine: str = "auto",
    workers: int | None = None,
    cluster: str | None = None,
    progress: Progress | None = None,
    resume: SearchState | None = None,
) -> Result:
    """Search for the best trade-offs between ``objectives``.

    The first limit reached stops the search; with none, it gets 10 to 30 seconds by the shop's
    size. A limit on generations or evaluations makes the result depend on the seed alone. Ctrl-C
    ends the search early, and the best front so far is returned. ``progress`` is told of each
    generation, and ``resume`` goes on from a state that it was given.
    """
    optimiser = resolve_algorithm(algorithm, population)
    budget = Budget(time_limit, generations, evaluations)
    if time_limit is None and not budget.is_repeatable:
        budget.time_limit = default_time_limit(scenario.operation_count)
    if final_replications is not None:
        Draws(seed, final_replications)  # A wrong count is better refused now than at the end.
    with Simulator(scenario, engine=engine, workers=workers, cluster=cluster) as simulator:
        warm_up(optimiser)
        budget.start(resume.seconds if resume else 0.0)
        pace = measure_pace(simulator)
        effort = plan_effort(simulator, budget, pace, getattr(optimiser, "replications", 64))
        if final_replications is not None:
            effort = replace(effort, report=final_replications)
        if replications is None:
            replications = resume.settings["replications"] if resume else effort.search
        oracle = Oracle(simulator, objectives, replications=replications, seed=seed)
        problem = Problem(oracle, weights=weights, start_from=start_from, budget=budget)
        settings = _settings(problem, optimiser)
        if resume:
            check_resumable(resume, settings)
        if budget.time_limit is not None:
            budget.reserve = min(pace.to_finish(effort), budget.time_limit / 2)
        bounds = lower_bounds(simulator.packed, oracle.objectives)

        state, stopped = resume, "limit"
        try:
            for state in search(problem, optimiser, settings, resume):
                if progress:
                    progress(state)
                if not budget.is_repeatable and _is_optimal(problem, state, bounds):
                    stopped = "optimal"
                    break
        except StopIteration:
            stopped = "callback"
        except KeyboardInterrupt:
            if state is None:
                raise
            stopped, effort = "interrupt", within(effort, pace, _SECONDS_AFTER_INTERRUPT)
        assert state is not None
        front, recommended = final_front(problem, state.generation.members, effort)

    limits = {
        "time_limit": budget.time_limit,
        "generations": generations,
        "evaluations": evaluations,
    }
    return Result(
        front,
        recommended,
        algorithm=name_of(optimiser),
        engine=simulator.engine,
        seed=seed,
        replications=effort.report,
        generations=state.number,
        evaluations=state.evaluations,
        seconds=budget.seconds,
        stopped=stopped,
        lower_bounds=bounds,
        settings=settings | limits,
        history=state.history,
    )


def _settings(problem: Problem, optimiser: Optimiser) -> dict[str, Any]:
    """All that shapes the search but the scenario and the limits, as plain data."""
    start = b"".join(layer.tobytes() for schedule in problem.start_from for layer in schedule)
    return {
        "algorithm": name_of(optimiser),
        **arguments_of(optimiser),
        "objectives": [objective.name for objective in problem.oracle.objectives],
        "weights": problem.weights.tolist(),
        "replications": problem.oracle.draws.replications,
        "seed": problem.oracle.draws.seed,
        "start_from": hashlib.sha256(start).hexdigest()[:12] if start else None,
    }


def _is_optimal(problem: Problem, state: SearchState, bounds: dict[str, float]) -> bool:
    """Whether one schedule has reached every lower bound, in a shop with nothing random."""
    if not problem.packed.is_deterministic or len(bounds) < len(problem.weights):
        return False
    return bool((state.generation.members.scores <= list(bounds.values())).all(axis=1).any())
