import numpy as np
import pytest

import fjsp_sim as fs
from tests.simulation.shops import MONDAY, job

LEVELS = (np.arange(20_000) + 0.5) / 20_000


def noisy(time, distribution, cv):
    shop = fs.with_noise(fs.Scenario(["M"], [job("A", ("M", time))]), distribution, cv)
    return shop.jobs[0].operations[0].times["M"]


@pytest.mark.parametrize(
    ("distribution", "cv"),
    [
        *(
            (name, 0.3)
            for name in ("lognormal", "gamma", "weibull", "uniform", "triangular", "pert")
        ),
        ("normal", 0.01),
        ("normal", 0.3),
        ("normal", 0.7),
        ("weibull", 1.2),
        ("uniform", 3**-0.5),
        ("exponential", 1),
    ],
)
def test_noise_keeps_the_mean_and_has_the_cv_asked_for(distribution, cv):
    time = noisy(40, distribution, cv)
    assert time.expected == pytest.approx(40)
    assert time.ppf(LEVELS).mean() == pytest.approx(40, rel=1e-3)
    assert time.ppf(LEVELS).std() == pytest.approx(40 * cv, rel=2e-3)


def test_noise_leaves_zero_and_random_times_alone():
    assert noisy(0, "lognormal", 0.3).ppf(0.9) == 0
    assert noisy(5, "normal", 0).ppf(0.9) == 5
    assert noisy(fs.Uniform(1, 2), "lognormal", 0.3) == fs.Uniform(1, 2)


@pytest.mark.parametrize(
    ("distribution", "cv", "message"),
    [
        ("uniform", 0.6, "up to 0.577"),
        ("exponential", 0.3, "of 1, not 0.3"),
        ("lognorml", 0.3, "did you mean 'lognormal'"),
        ("gamma", -1, "must not be negative"),
    ],
)
def test_noise_that_cannot_be_had_is_refused(distribution, cv, message):
    with pytest.raises(fs.InputError, match=message):
        noisy(5, distribution, cv)


def test_a_due_factor_scales_the_mean_work_and_keeps_given_dates():
    steps = [fs.Operation(1, {"M": 2, "N": fs.Exponential(6)}), fs.Operation(2, {"M": 10})]
    jobs = [fs.Job("A", steps, release="2027-01-04 06:05"), fs.Job("B", steps, due=0)]
    shop = fs.with_due_dates(fs.Scenario(["M", "N"], jobs, start=MONDAY), 1.5)
    assert [shop.due(each) for each in shop.jobs] == [5 + 1.5 * 14, 0]
