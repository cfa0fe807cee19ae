"""Other processes to work on, behind one ``concurrent.futures.Executor``."""

import os
import pickle
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from typing import Any, Generic, TypeVar

import cloudpickle

from fjsp_sim.model import values
from fjsp_sim.model.errors import plugin_error

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Answer = TypeVar("Answer")

_received: list[Any] = []


def worker_count(workers: int | None) -> int:
    """``workers``, or else as many as this process has cores."""
    if workers is not None:
        return values.whole(workers, "the number of workers")
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool(Generic[Shared]):
    """Workers that each receive ``shared`` once, and then small items of work."""

    def __init__(self, shared: Shared, workers: int, cluster: str | None = None) -> None:
        import loky

        try:
            payload = cloudpickle.dumps(shared)
        except Exception as error:
            context = "the scenario cannot be sent to other processes; use one worker"
            raise plugin_error(context, error) from error
        self.size = workers
        self._executor: Executor = loky.ProcessPoolExecutor(
            workers, initializer=_receive, initargs=(payload,)
        )

    def map(
        self, function: Callable[[Shared, Item], Answer], items: Iterable[Item]
    ) -> Iterator[Answer]:
        """``function(shared, item)`` for each item, in order, with only a few under way at once."""
        pending: deque[Future[Answer]] = deque()
        try:
            for item in items:
                pending.append(self._executor.submit(_call, function, item))
                if len(pending) > 3 * self.size:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)  # type: ignore[call-arg]


def _receive(payload: bytes) -> None:
    # Ctrl-C reaches the whole process group, and is the main process's to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _received.append(pickle.loads(payload))


def _call(function: Callable[[Any, Item], Answer], item: Item) -> Answer:
    return function(_received[0], item)
