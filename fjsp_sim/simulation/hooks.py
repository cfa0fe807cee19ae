"""Calling behaviours' hooks, and saying where one failed."""

import copy
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from fjsp_sim.model.errors import InputError, PluginError, plugin_error
from fjsp_sim.simulation.behaviour import Behaviour, Move, Proceed, Shop, Task
from fjsp_sim.simulation.clock import Steps

if TYPE_CHECKING:
    from fjsp_sim.simulation.shop import Run

_HOOKS = ("on_start", "around_operation", "between_operations")


def check_behaviour(behaviour: object) -> None:
    """Refuse what would otherwise do nothing, such as a class or a misspelt hook."""
    if isinstance(behaviour, type):
        raise InputError(f"a behaviour must be an instance: write {behaviour.__name__}()")
    if not any(_overrides(behaviour, hook) for hook in _HOOKS):
        name = getattr(behaviour, "__name__", type(behaviour).__name__)
        raise InputError(f"the behaviour {name} has none of the methods {', '.join(_HOOKS)}")


class Hooks:
    """Fresh copies of a scenario's behaviours, for one run."""

    def __init__(self, run: "Run") -> None:
        self._run = run
        self._hooks: dict[str, list[tuple[str, Callable[..., Steps | None]]]] = {
            h: [] for h in _HOOKS
        }
        count: Counter[str] = Counter()
        # Copied together, so behaviours that share an object still do.
        for behaviour in _copied(run.layout.scenario.behaviours):
            name = type(behaviour).__name__
            shop = Shop(run, f"{name} {count[name]}")
            count[name] += 1
            for hook in _HOOKS:
                if _overrides(behaviour, hook):
                    call = partial(getattr(behaviour, hook), shop)
                    self._hooks[hook].append((f"{name}.{hook}", call))
        self.see_operations = bool(self._hooks["around_operation"])
        self.see_moves = bool(self._hooks["between_operations"])

    def start(self) -> None:
        for name, hook in self._hooks["on_start"]:
            self._run.env.process(self._guarded(name, None, hook, None))

    def wrap(self, operation: int, subject: Task | Move, step: Proceed) -> Steps:
        """The shop's own ``step`` inside every hook for ``subject``."""
        hooks = self._hooks[
            "around_operation" if isinstance(subject, Task) else "between_operations"
        ]
        for name, hook in reversed(hooks):
            step = partial(self._guarded, name, operation, partial(hook, subject, step), step)
        return step()

    def _guarded(
        self,
        name: str,
        operation: int | None,
        hook: Callable[[], Steps | None],
        step: Proceed | None,
    ) -> Steps:
        try:
            steps = hook()
            if steps is not None:
                yield from steps
            elif step is not None:
                yield from step()
        except PluginError:
            raise
        except Exception as error:
            raise plugin_error(f"{name} failed {self._run.situation(operation)}", error) from error


def _overrides(behaviour: object, hook: str) -> bool:
    method = getattr(behaviour, hook, None)
    return method is not None and getattr(method, "__func__", None) is not getattr(Behaviour, hook)


def _copied(behaviours: tuple[object, ...]) -> tuple[object, ...]:
    try:
        return copy.deepcopy(behaviours)
    except Exception as error:
        context = "a behaviour cannot be copied for each replication; make its state in on_start"
        raise plugin_error(context, error) from error
