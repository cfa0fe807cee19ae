"""A user's inverse CDF: an object with ``ppf`` or ``icdf``, or a function over arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fjsp_sim.model import values
from fjsp_sim.model.errors import InputError, plugin_error
from fjsp_sim.model.limits import LARGEST_NUMBER

_FAR_TAIL = 1e-3
"""Below this probability a negative time counts as 0, so that an everyday normal will do."""


def is_inverse(source: object) -> bool:
    return callable(source) or hasattr(source, "ppf") or hasattr(source, "icdf")


def times_at(source: Any, uniform: ArrayLike) -> NDArray[np.float64]:
    """The time at each probability, checked."""
    uniform = np.asarray(uniform, dtype=float)
    inverse = getattr(source, "ppf", None) or getattr(source, "icdf", source)
    try:
        times = np.asarray(inverse(uniform.flatten()), dtype=float).reshape(uniform.shape)
    except Exception as error:
        context = "a distribution failed to turn an array of probabilities into times"
        raise plugin_error(context, error) from error
    wrong = ~(np.abs(times) <= LARGEST_NUMBER) | ((times < 0) & (uniform >= _FAR_TAIL))
    if wrong.any():
        raise InputError(
            f"a distribution gave the time {times[wrong][0]:g} at probability "
            f"{uniform[wrong][0]:.3g}, but a time must be finite and not negative"
        )
    return np.asarray(np.maximum(times, 0.0))


def mean_time(source: Any) -> float:
    """Its own ``mean()``, or else the integral of its quantiles."""
    if callable(stated := getattr(source, "mean", None)):
        times_at(source, [_FAR_TAIL, 0.5, 1 - _FAR_TAIL])
        try:
            mean = float(stated())
        except Exception as error:
            raise plugin_error("a distribution failed to give its mean", error) from error
    else:
        # Evenly spaced points in a smooth step crowd into both tails, where the area hides.
        steps = (np.arange(4096) + 0.5) / 4096
        times = times_at(source, steps**2 * (3 - 2 * steps))
        mean = float(np.average(times, weights=steps * (1 - steps)))
    return values.number(mean, "the distribution's mean")
