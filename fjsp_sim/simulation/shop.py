"""The SimPy shop, which defines what a schedule does.

Machines are resources. Each job is a process that walks its precedence graph, with a process of
its own for each parallel branch.
"""

from collections.abc import Iterator
from functools import partial

import simpy

from fjsp_sim.model import values
from fjsp_sim.model.errors import PluginError
from fjsp_sim.simulation.arrays import PackedSchedule, SampleArrays
from fjsp_sim.simulation.behaviour import Move, Task
from fjsp_sim.simulation.clock import CheckedEnvironment, Steps, until
from fjsp_sim.simulation.control import Control, FollowRule, FollowSchedule
from fjsp_sim.simulation.deadlock import run_to_end
from fjsp_sim.simulation.draws import Draws
from fjsp_sim.simulation.hooks import Hooks
from fjsp_sim.simulation.layout import Layout
from fjsp_sim.simulation.rules import Dispatch
from fjsp_sim.simulation.sampling import draw_failures
from fjsp_sim.simulation.station import Station, Visit
from fjsp_sim.simulation.trace import Record

Policy = PackedSchedule | Dispatch
"""What runs the shop: a fixed schedule or a dispatch rule."""


class Run:
    """One replication: column ``column`` of a sample. Without ``draws`` it has no behaviours."""

    def __init__(
        self, layout: Layout, policy: Policy, sample: SampleArrays, draws: Draws | None, column: int
    ) -> None:
        self.layout = layout
        self._sample, self._draws, self._column = sample, draws, column
        behaves = draws is not None and bool(layout.scenario.behaviours)
        self.env = CheckedEnvironment() if behaves else simpy.Environment()
        self.replication = (draws.seed, draws.stream, draws.first + column) if draws else ()
        self.records: list[Record] = []
        self.measures: dict[str, float] = {}
        self.visits = [Visit(job, operation) for job, operation in layout.packed.names]
        self.stations = [
            Station(self.env, name, calendar, self._failures(index), self.records)
            for index, (name, calendar) in enumerate(layout.scenario.calendars.items())
        ]
        self.ended: list[int] = []
        self.walkers: dict[simpy.Process, int] = {}
        self._turns: dict[int, simpy.Event | None] = {}
        self._ends: dict[int, simpy.Event] = {}
        self._hooks = Hooks(self) if behaves else None
        self._carries = bool(layout.scenario.transport or (self._hooks and self._hooks.see_moves))
        self._control: Control = (
            FollowRule(self, policy)
            if isinstance(policy, Dispatch)
            else FollowSchedule(self, policy)
        )

    def execute(self) -> "Run":
        if self._hooks:
            self._hooks.start()
        for machine in range(len(self.stations)):
            self._control.free(machine)
        for release, branches in zip(self.layout.release, self.layout.branches, strict=True):
            self.env.process(self._job(release, branches))
        run_to_end(self)
        return self

    def prepare(self, machine: int, operation: int) -> None:
        """Make ``operation`` the machine's next. Its setup starts at once, part or no part."""
        station, visit = self.stations[machine], self.visits[operation]
        visit.machine, visit.previous, station.last = machine, station.last, operation
        visit.setup = self.layout.setup(machine, visit.previous, operation)
        if visit.setup:
            self.walkers[self.env.process(self._set_up(station, operation))] = operation
        else:
            self._give_turn(operation)

    def situation(self, operation: int | None) -> str:
        """Where and when, for a message."""
        when = f"at time {self.env.now:g}"
        if operation is None:
            return when
        visit = self.visits[operation]
        return f"for job {visit.job!r}, operation {visit.operation!r}, {when}"

    def _job(self, release: float, branches: list[list[int]]) -> Steps:
        yield from until(self.env, release)
        if len(branches) == 1:
            yield from self._branch(branches[0])
        else:
            self._ends.update((branch[-1], self.env.event()) for branch in branches)
            yield self.env.all_of([self.env.process(self._branch(each)) for each in branches])

    def _branch(self, operations: list[int]) -> Steps:
        env, control, walker = self.env, self._control, self.env.active_process
        assert walker is not None
        for operation in operations:
            self.walkers[walker] = operation
            visit = self.visits[operation]
            predecessors = self.layout.packed.predecessors[operation]
            if predecessors and (operation == operations[0] or self._carries):
                yield from self._gather(operation, predecessors)
            else:
                self._assign(operation)
            visit.ready = env.now
            yield from control.arrive(operation)
            if operation not in self._turns:
                yield self._turns.setdefault(operation, env.event())  # type: ignore[misc]
            station, cleared = self.stations[visit.machine], env.now
            request = station.request()
            yield request
            yield from self._operate(station, operation, cleared)
            station.release(request)
            visit.end = env.now
            self.ended.append(operation)
            control.free(visit.machine)
        if operations[-1] in self._ends:
            self._ends[operations[-1]].succeed()

    def _assign(self, operation: int) -> None:
        visit = self.visits[operation]
        visit.option = self._control.assign(operation)
        visit.machine = self.layout.machine[visit.option]

    def _gather(self, operation: int, predecessors: list[int]) -> Steps:
        """Wait until each predecessor has ended and its part has been carried here."""
        if not (self._carries and self._control.is_fixed):
            for before in predecessors:
                if self.visits[before].end is None:
                    yield self._ends[before]
        self._assign(operation)
        if self._carries and len(predecessors) == 1:
            yield from self._bring(predecessors[0], operation)
        elif self._carries:
            moves = [self.env.process(self._bring(before, operation)) for before in predecessors]
            self.walkers.update(dict.fromkeys(moves, operation))
            yield self.env.all_of(moves)

    def _bring(self, before: int, operation: int) -> Steps:
        source, target, names = (
            self.visits[before],
            self.visits[operation],
            self.layout.packed.machines,
        )
        if source.end is None:
            yield self._ends[before]
        move = Move(
            target.job,
            target.operation,
            names[target.machine],
            after=source.operation,
            source=names[source.machine],
            duration=self.layout.transport(source.machine, target.machine),
        )
        carry = partial(self._carry, move)
        yield from self._hooks.wrap(operation, move, carry) if self._hooks else carry()

    def _carry(self, move: Move) -> Steps:
        if duration := values.number(move.duration, "move.duration"):
            start = self.env.now
            yield self.env.timeout(duration)
            row = Record("transport", move.job, move.operation, move.machine, start, self.env.now)
            self.records.append(row)

    def _set_up(self, station: Station, operation: int) -> Steps:
        yield from station.set_up(self.visits[operation])
        self._give_turn(operation)

    def _give_turn(self, operation: int) -> None:
        self.visits[operation].prepared = self.env.now
        if (waiting := self._turns.setdefault(operation, None)) is not None:
            waiting.succeed()

    def _operate(self, station: Station, operation: int, cleared: float) -> Steps:
        visit = self.visits[operation]
        duration = self._sample.durations.item(self._sample.row.item(visit.option), self._column)
        if self._hooks is None:
            return station.process(visit, duration)
        task = Task(
            visit.job, visit.operation, station.name, self.layout.family[operation], duration
        )
        return self._operate_with(self._hooks, operation, task, cleared)

    def _operate_with(self, hooks: Hooks, operation: int, task: Task, cleared: float) -> Steps:
        visit = self.visits[operation]
        station = self.stations[visit.machine]

        def proceed() -> Steps:
            if visit.start is None and self.env.now > cleared:
                visit.held = self.env.now > station.calendar.stretch(cleared)[0]
            return station.process(visit, values.number(task.duration, "task.duration"))

        yield from hooks.wrap(operation, task, proceed)
        if visit.start is None:
            raise PluginError(
                f"around_operation ended without `yield from proceed()` {self.situation(operation)}"
            )

    def _failures(self, machine: int) -> Iterator[tuple[float, float]]:
        """The machine's sampled failures, and more of them if a behaviour adds work."""
        first, last = self._sample.first_failure[machine : machine + 2].tolist()
        uptimes, repairs = self._sample.uptimes[first:last], self._sample.repairs[first:last]
        done = 0
        while self._draws and len(uptimes):
            for failure in range(done, len(uptimes)):
                yield uptimes.item(failure, self._column), repairs.item(failure, self._column)
            done = len(uptimes)
            description = self.layout.scenario.machines[machine]
            uptimes, repairs = draw_failures(description, self._draws, 2 * done)
