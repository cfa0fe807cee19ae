"""When a search stops."""

import math
import time
from dataclasses import dataclass, field
from threading import Event

from fjsp_sim.model import values
from fjsp_sim.model.errors import InputError


@dataclass
class Budget:
    """Limits on a search, of which the first reached stops it, and its clock.

    ``reserve`` is the part of ``time_limit`` that is kept for scoring the final front. Setting
    ``stop`` ends the time at once, which is how work in other threads hears of Ctrl-C.
    """

    time_limit: float | None = None
    generations: int | None = None
    evaluations: int | None = None
    reserve: float = 0.0
    stop: Event = field(default_factory=Event, repr=False, compare=False)
    _started: float = field(default_factory=time.perf_counter, repr=False)

    def __post_init__(self) -> None:
        if self.time_limit is not None and not values.number(self.time_limit, "the time limit"):
            raise InputError("the time limit must be above 0")
        if self.generations is not None:
            values.whole(self.generations, "the number of generations", least=0)
        if self.evaluations is not None:
            values.whole(self.evaluations, "the number of evaluations")

    @property
    def is_repeatable(self) -> bool:
        """Whether a count limits the search, so that nothing in it may depend on the clock."""
        return self.generations is not None or self.evaluations is not None

    def start(self, spent: float = 0.0) -> None:
        self._started = time.perf_counter() - spent

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def search_seconds(self) -> float:
        return math.inf if self.time_limit is None else self.time_limit - self.reserve

    @property
    def seconds_to_finish(self) -> float:
        """What is left for the final front, which gets its reserve even after a late search."""
        return self.reserve + max(self.search_seconds - self.seconds, 0)

    @property
    def is_out_of_time(self) -> bool:
        return self.stop.is_set() or self.seconds >= self.search_seconds

    def share_used(self, generation: int, evaluations: int) -> float:
        """How far the nearest limit has been approached, from 0 to 1."""
        shares = [self.seconds / self.search_seconds, float(self.stop.is_set())]
        if self.generations is not None:
            shares.append((generation + 1) / (self.generations + 1))
        if self.evaluations is not None:
            shares.append(evaluations / self.evaluations)
        return min(max(shares), 1.0)
