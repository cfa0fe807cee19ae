"""Waiting in SimPy: to an exact time, to the end of an instant, and never for a NaN."""

import math
from collections.abc import Generator
from typing import Any

import simpy
from simpy.core import SimTime
from simpy.events import NORMAL, EventPriority

Steps = Generator[simpy.Event, Any, None]


class CheckedEnvironment(simpy.Environment):
    """Refuses delays that SimPy would accept and that would wreck its queue."""

    def schedule(
        self, event: simpy.Event, priority: EventPriority = NORMAL, delay: SimTime = 0
    ) -> None:
        if not 0 <= delay < math.inf:
            raise ValueError(f"a delay must be finite and not negative, but is {delay}")
        super().schedule(event, priority, delay)


class EndOfInstant(simpy.Event):
    """Fires after every other event of the present moment, even those not yet scheduled."""

    def __init__(self, env: simpy.Environment) -> None:
        super().__init__(env)
        self._ok, self._value = True, None
        env.schedule(self, EventPriority(NORMAL + 1))


def until(env: simpy.Environment, moment: float) -> Steps:
    """Wait for exactly ``moment``, if it is still to come."""
    if moment <= env.now:
        return
    if env.now + (moment - env.now) != moment:
        # From more than half way, the subtraction is exact.
        yield env.timeout(0.75 * (moment - env.now))
    yield env.timeout(moment - env.now)
