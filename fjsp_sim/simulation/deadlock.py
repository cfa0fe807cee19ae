"""Stepping a run to its end, and saying who waits for what if it has none."""

import linecache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import simpy
from simpy.core import EmptySchedule
from simpy.resources.resource import Request

from fjsp_sim.model.errors import PluginError, is_user_code, plugin_error
from fjsp_sim.simulation.clock import original

if TYPE_CHECKING:
    from fjsp_sim.simulation.shop import Run

PATIENCE = 300_000
"""Events in a row with no operation ending or under way, after which a run counts as stuck."""

_WAITS_SHOWN = 12


def run_to_end(run: "Run") -> None:
    """SimPy would return silently from a deadlock, or never if a background process lives on."""
    step, ended, count = run.env.step, run.ended, len(run.visits)
    sleepers: set[simpy.Event] = set()
    try:
        while True:
            before = len(ended)
            for _ in range(PATIENCE):
                step()
                if len(ended) == count:
                    return
            earlier, sleepers = sleepers, {t for p in run.walkers for t in _timeouts(p)}
            # A timeout that has lasted through all those events is real work, and will end.
            if len(ended) == before and not (sleepers & earlier or (sleepers and not earlier)):
                break
    except EmptySchedule:
        pass
    except Exception as error:
        raise _explained(run, error) from error
    raise PluginError(_describe(run))


def _explained(run: "Run", error: BaseException) -> BaseException:
    error = original(run.env, error)
    if isinstance(error, PluginError) or not run.layout.scenario.behaviours:
        return type(error)(*error.args)
    if str(error).startswith("Invalid yield value"):
        return PluginError(
            f"a behaviour yielded something that is not a SimPy event {run.situation(None)}; "
            f"write `yield from proceed()` and `yield shop.env.timeout(time)`\n"
            f"{str(error).splitlines()[0]}"
        )
    return plugin_error(f"a behaviour's process failed {run.situation(None)}", error)


def _timeouts(event: simpy.Event | None) -> list[simpy.Event]:
    """The timeouts that ``event`` is waiting on, through any processes and conditions."""
    if event is None or event.processed:
        return []
    if isinstance(event, simpy.Timeout):
        return [event]
    if isinstance(event, simpy.Process):
        return _timeouts(event.target)
    return [timeout for each in getattr(event, "_events", ()) for timeout in _timeouts(each)]


def _describe(run: "Run") -> str:
    waits = [_wait(run, process, op) for process, op in run.walkers.items() if process.is_alive]
    lines = [f"  - {text}" for _, text in sorted(waits, key=lambda wait: not wait[0])]
    if len(lines) > _WAITS_SHOWN:
        lines[_WAITS_SHOWN:] = [f"  - and {len(lines) - _WAITS_SHOWN} more"]
    last = max((visit.end or 0.0 for visit in run.visits), default=0.0)
    return "\n".join([f"deadlock: no operation has ended since time {last:g}", *lines])


def _wait(run: "Run", process: simpy.Process, operation: int) -> tuple[bool, str]:
    """Whether a behaviour is the cause, and the wait in words."""
    who = f"{_name(run, operation)} waits"
    line = _user_line(process)
    if isinstance(target := process.target, Request):
        resource: Any = target.resource
        what = f"machine {resource.name!r}" if resource in run.stations else "a resource"
        holders = ", ".join(
            _name(run, run.walkers[user.proc]) if user.proc in run.walkers else "a behaviour"
            for user in resource.users
        )
        return True, f"{who} for {what} held by {holders}{line}"
    if line:
        return True, f"{who} in a behaviour{line}"
    packed, visit = run.layout.packed, run.visits[operation]
    if before := [each for each in packed.predecessors[operation] if run.visits[each].end is None]:
        return False, f"{who} for {', '.join(_name(run, each) for each in before)}"
    station = run.stations[visit.machine]
    if station.turn != operation:
        return False, f"{who} for its turn on {station.name!r}"
    return False, f"{who} for its parts, or for {station.name!r} to work again"


def _name(run: "Run", operation: int) -> str:
    return "/".join(run.layout.packed.names[operation])


def _user_line(process: simpy.Process) -> str:
    """The innermost line of a user's code at which the process stands."""
    found = ""
    generator: Any = process._generator
    while frame := getattr(generator, "gi_frame", None):
        if is_user_code(filename := frame.f_code.co_filename):
            source = linecache.getline(filename, frame.f_lineno).strip()
            found = f" ({Path(filename).name}, line {frame.f_lineno}: {source})"
        generator = generator.gi_yieldfrom
    return found
