"""Running an optimiser step by step until its budget is spent."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fjsp_sim.model.errors import InputError
from fjsp_sim.optimisation.population import Generation
from fjsp_sim.optimisation.problem import Optimiser, OutOfTimeError, Problem


@dataclass(frozen=True, eq=False)
class SearchState:
    """A search after generation ``number``: enough to report on it, and to go on from it.

    ``settings`` are those that a resumed search must share. ``history`` has a row a generation.
    """

    settings: Mapping[str, Any]
    number: int
    evaluations: int
    seconds: float
    share_used: float
    generation: Generation
    history: tuple[Mapping[str, Any], ...]


Progress = Callable[[SearchState], object]
"""Told of each generation. It may raise ``StopIteration`` to end the search there."""


def search(
    problem: Problem, optimiser: Optimiser, settings: Mapping[str, Any], state: SearchState | None
) -> Iterator[SearchState]:
    """Each generation after ``state``.

    A generation's random numbers depend on the seed and its number alone, so a search that is
    resumed goes on exactly as one left alone.
    """
    oracle, budget = problem.oracle, problem.budget
    oracle.evaluations = state.evaluations if state else 0
    while state is None or budget.share_used(state.number, state.evaluations) < 1:
        problem.generation = number = state.number + 1 if state else 0
        rng = np.random.default_rng(np.random.SeedSequence(oracle.draws.seed, spawn_key=[number]))
        try:
            generation = optimiser(problem, state.generation if state else None, rng)
        except OutOfTimeError as stop:
            if state:
                return
            generation = Generation(stop.scored)
        if not isinstance(generation, Generation) or not len(generation.population):
            raise InputError("an optimiser must return a Generation with at least one schedule")
        best = generation.members.scores.min(axis=0).tolist()
        row = {
            "generation": number,
            "evaluations": oracle.evaluations,
            "seconds": round(budget.seconds, 3),
            "best": {each.name: low for each, low in zip(oracle.objectives, best, strict=True)},
            **generation.notes,
        }
        used = budget.share_used(number, oracle.evaluations)
        history = (*(state.history if state else ()), row)
        state = SearchState(
            settings, number, oracle.evaluations, budget.seconds, used, generation, history
        )
        yield state


def check_resumable(state: SearchState, settings: Mapping[str, Any]) -> None:
    changes = [
        f"{key} was {state.settings.get(key)!r} and is now {value!r}"
        for key, value in settings.items()
        if state.settings.get(key) != value
    ]
    if changes:
        raise InputError(f"the search cannot resume with other settings: {'; '.join(changes)}")
