"""A machine in one run: a SimPy resource that works only in working time, and fails."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import simpy

from fjsp_sim.model.calendar import Calendar, fits
from fjsp_sim.simulation.arrays import NONE
from fjsp_sim.simulation.clock import Steps, until
from fjsp_sim.simulation.trace import Record


@dataclass(slots=True)
class Visit:
    """One operation's stay in one run, filled in as it goes. ``Timeline`` explains the fields."""

    job: str
    operation: str
    option: int = NONE
    machine: int = NONE
    previous: int = NONE
    ready: float = 0.0
    prepared: float = 0.0
    start: float | None = None
    end: float | None = None
    duration: float = 0.0
    setup: float = 0.0
    repair: float = 0.0
    held: bool = False


class Station(simpy.Resource):
    """``failures`` yields the processing time before each failure, and the time to repair it."""

    def __init__(
        self,
        env: simpy.Environment,
        name: str,
        calendar: Calendar,
        failures: Iterator[tuple[float, float]],
        records: list[Record],
    ) -> None:
        super().__init__(env)
        self.env, self.name, self.calendar = env, name, calendar
        self.last = NONE
        self.load = 0.0
        self._records = records
        self._failures = failures
        self._uptime, self._repair = next(failures, (float("inf"), 0.0))
        self._never_pauses = calendar.always_works and type(env) is simpy.Environment
        self._outages = 0
        self._restored: simpy.Event | None = None
        self._worker: simpy.Process | None = None

    def set_up(self, visit: Visit) -> Steps:
        with self.request() as request:
            yield request
            yield from self._await_working_time()
            start = self.env.now
            yield from self._work(visit.setup)
            self._record("setup", visit, start)

    def process(self, visit: Visit, duration: float) -> Steps:
        """Work on an operation. After a failure and its repair, the work resumes."""
        if duration > 0 and not self._never_pauses:
            visit.held |= visit.start is None and self._outages > 0
            yield from self._await_working_time()
        start = self.env.now
        if visit.start is None:
            visit.start = start
        visit.duration += duration
        self.load += duration
        while duration > self._uptime and not fits(duration, self._uptime):
            duration -= self._uptime
            yield from self._work(self._uptime)
            failed = self.env.now
            yield from self._work(self._repair)
            self._record("repair", visit, failed)
            visit.repair += self._repair
            self._uptime, self._repair = next(self._failures)
        self._uptime = max(self._uptime - duration, 0.0)
        if self._never_pauses:
            yield self.env.timeout(duration)
        else:
            yield from self._work(duration)
        self._record("processing", visit, start)

    @contextmanager
    def down(self) -> Iterator[None]:
        """Stop all work until the block ends."""
        start = self.env.now
        if not self._outages:
            self._restored = self.env.event()
        self._outages += 1
        if self._worker is not None:
            self._worker.interrupt()
            self._worker = None
        try:
            yield
        finally:
            self._outages -= 1
            self._records.append(Record("down", None, None, self.name, start, self.env.now))
            if not self._outages and self._restored is not None:
                self._restored.succeed()

    def _await_working_time(self) -> Steps:
        while True:
            yield from until(self.env, self.calendar.stretch(self.env.now)[0])
            if not self._outages or self._restored is None:
                return
            yield self._restored

    def _work(self, amount: float) -> Steps:
        env = self.env
        while amount > 0:
            yield from self._await_working_time()
            opens, closes = self.calendar.stretch(env.now)
            self._worker = env.active_process
            try:
                if fits(opens + amount, closes):
                    yield env.timeout(amount)
                    return
                yield from until(env, closes)
            except simpy.Interrupt:
                if fits(opens + amount, env.now):
                    return
            finally:
                self._worker = None
            amount -= env.now - opens

    def _record(self, kind: str, visit: Visit, start: float) -> None:
        self._records.append(
            Record(kind, visit.job, visit.operation, self.name, start, self.env.now)
        )
