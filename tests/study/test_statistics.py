"""Indicators and rank tests, against answers worked out by hand."""

import math

import numpy as np
import pytest

from fjsp_sim.study.indicators import Scale, shares
from fjsp_sim.study.significance import holm, rank_tests

ENDS = np.array([[100.0, 20.0], [200.0, 10.0]])  # (0, 1) and (1, 0) once scaled
MIDDLE = np.array([[150.0, 15.0]])


def test_hypervolume_is_the_dominated_share_of_the_scaled_box():
    scale = Scale([ENDS, MIDDLE])
    assert scale.hypervolume(ENDS) == pytest.approx((0.11 + 0.11 - 0.01) / 1.21)
    assert scale.hypervolume(MIDDLE) == pytest.approx(0.36 / 1.21)


def test_igd_plus_counts_only_where_a_front_is_worse_than_the_joint_one():
    scale = Scale([ENDS, MIDDLE])
    assert scale.igd_plus(ENDS) == pytest.approx((0 + 0 + 0.5) / 3)
    assert scale.igd_plus(MIDDLE) == pytest.approx((0.5 + 0.5 + 0) / 3)
    assert scale.igd_plus(np.vstack([ENDS, MIDDLE])) == 0


@pytest.mark.parametrize("objectives", [1, 2, 4])
def test_fronts_that_are_all_one_point_are_perfect(objectives):
    point = np.ones((1, objectives))
    scale = Scale([point, point])
    assert (scale.hypervolume(point), scale.igd_plus(point)) == (1, 0)


def test_one_objective_has_indicators_too():
    scale = Scale([np.array([[10.0]]), worse := np.array([[30.0]])])
    assert (scale.hypervolume(worse), scale.igd_plus(worse)) == pytest.approx((0.1 / 1.1, 1))


def test_fronts_that_tie_on_a_point_split_it_and_a_dominated_front_has_no_share():
    assert shares([ENDS, np.vstack([ENDS[:1], MIDDLE]), ENDS + 1]) == pytest.approx([0.5, 0.5, 0])


def test_holm_steps_down_and_never_reorders():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert holm([0.6, 0.9]) == [1, 1]
    assert holm([]) == []


def test_samples_that_do_not_overlap_get_the_exact_p_times_the_pairs():
    low, middle, high = ([start + step for step in range(5)] for start in (0, 10, 20))
    first, *_ = rank_tests({"low": low, "middle": middle, "high": high})
    assert (first.first, first.second, first.effect, first.better) == ("low", "middle", 0, "middle")
    assert (first.p, first.p_holm) == pytest.approx((2 / math.comb(10, 5), 6 / math.comb(10, 5)))


def test_the_effect_counts_a_tie_as_half():
    (test,) = rank_tests({"a": [1, 2], "b": [0, 2]})
    assert (test.effect, test.better) == (2.5 / 4, None)


def test_equal_samples_give_no_nan_and_no_winner():
    (test,) = rank_tests({"a": [1, 1], "b": [1, 1]})
    assert test[2:] == (0.5, 1, 1, None)
