import math
import pickle

import numpy as np
import pytest
from scipy import stats

import fjsp_sim as fs
from fjsp_sim.model.distributions import as_distribution

LEVELS = np.array([1e-6, 0.01, 0.2, 0.5, 0.7, 0.99, 1 - 1e-6])
EXTREMES = np.array([2.0**-53, 1 - 2.0**-53])

PEERS = [
    (fs.Normal(30, 5), stats.truncnorm(-6, np.inf, 30, 5)),
    (fs.Normal(2, 3), stats.truncnorm(-2 / 3, np.inf, 2, 3)),
    (fs.Normal(0, 3), stats.halfnorm(0, 3)),
    (fs.Lognormal(100, 10), stats.lognorm(math.log(1.01) ** 0.5, scale=100 / 1.01**0.5)),
    (fs.Gamma(12, 6), stats.gamma(4, scale=3)),
    (fs.Exponential(7), stats.expon(scale=7)),
    (fs.Uniform(2, 10), stats.uniform(2, 8)),
    (fs.Triangular(2, 4, 10), stats.triang(0.25, 2, 8)),
    (fs.Triangular(2, 2, 10), stats.triang(0, 2, 8)),
    (fs.Triangular(0, 10, 10), stats.triang(1, 0, 10)),
    (fs.Pert(2, 4, 10), stats.beta(2, 4, 2, 8)),
    (fs.Weibull(1.5, 20), stats.weibull_min(1.5, scale=20)),
    (fs.Empirical([5, 3, 4]), stats.randint(3, 6)),
]


@pytest.mark.parametrize(("ours", "peer"), PEERS, ids=[repr(ours) for ours, _ in PEERS])
def test_quantiles_and_mean_are_scipys(ours, peer):
    np.testing.assert_allclose(ours.ppf(LEVELS), peer.ppf(LEVELS), rtol=1e-7)
    assert ours.expected == pytest.approx(peer.mean())
    assert 0 <= ours.ppf(EXTREMES).min() <= ours.ppf(EXTREMES).max() < math.inf
    assert pickle.loads(pickle.dumps(ours)) == ours


def test_truncation_at_zero_moves_a_normals_mean():
    assert fs.Normal(2, 3).expected == pytest.approx(3.28, abs=0.005)


@pytest.mark.parametrize(
    ("time", "constant"),
    [
        (5, 5),
        (fs.Normal(5, 0), 5),
        (fs.Normal(0, 0), 0),
        (fs.Lognormal(5, 0), 5),
        (fs.Lognormal(0, 0), 0),
        (fs.Gamma(5, 0), 5),
        (fs.Exponential(0), 0),
        (fs.Uniform(5, 5), 5),
        (fs.Triangular(0.1, 0.1, 0.1), 0.1),
        (fs.Pert(0.1, 0.1, 0.1), 0.1),
        (fs.Weibull(2, 0), 0),
        (fs.Empirical([0.1] * 3), 0.1),
    ],
    ids=repr,
)
def test_a_distribution_with_no_spread_is_its_constant(time, constant):
    time = as_distribution(time)
    assert time.is_fixed
    assert {time.expected, *time.ppf(LEVELS)} == {constant}


@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        (fs.Normal, (5, -1), "sd must not be negative"),
        (fs.Normal, (math.nan, 1), "mean must be finite"),
        (fs.Exponential, ("5",), "mean must be a number"),
        (fs.Lognormal, (0, 1), "mean of 0 cannot have a spread"),
        (fs.Uniform, (5, 2), r"low \(5\) is above high \(2\)"),
        (fs.Pert, (1, 9, 5), "must be in that order"),
        (fs.Weibull, (0, 1), "shape must be at least"),
        (fs.Empirical, ([],), "at least one value"),
        (fs.Empirical, (5,), "values must be a list"),
    ],
)
def test_impossible_parameters_are_refused(kind, arguments, message):
    with pytest.raises(fs.InputError, match=message):
        kind(*arguments)


def test_a_frozen_scipy_distribution_keeps_its_quantiles_and_mean():
    peer = stats.gamma(4, scale=3)
    time = as_distribution(peer)
    assert time.expected == 12
    np.testing.assert_array_equal(time.ppf(LEVELS), peer.ppf(LEVELS))


def test_the_mean_of_an_inverse_cdf_is_integrated():
    assert as_distribution(lambda u: -4 * np.log1p(-u)).expected == pytest.approx(4, rel=1e-6)


def test_a_far_negative_tail_counts_as_zero_and_a_likely_one_is_refused():
    assert as_distribution(stats.norm(20, 5)).ppf([1e-9, 0.5]).tolist() == [0, 20]
    with pytest.raises(fs.InputError, match=r"operation 'cut' on 'saw'.*not negative"):
        fs.Operation("cut", {"saw": stats.norm(2, 3)})


@pytest.mark.parametrize("source", [stats.pareto(0.5), stats.norm(5, 0), lambda u: u * math.nan])
def test_a_custom_distribution_without_finite_times_or_mean_is_refused(source):
    with np.errstate(invalid="ignore"), pytest.raises(fs.InputError, match="must be finite"):
        as_distribution(source)


def test_a_failing_distribution_shows_the_users_line():
    def scalar_only(probability):
        return 1 if probability < 0.5 else 2

    with pytest.raises(
        fs.PluginError, match=r"(?s)array of probabilities.*return 1 if probability"
    ):
        as_distribution(scalar_only)
