from statistics import fmean

import pytest
from scipy import stats

import fjsp_sim as fs


def times(scenario):
    return [time for job in scenario.jobs for op in job.operations for time in op.times.values()]


def test_every_machine_can_do_every_operation():
    shop = fs.generate(jobs=5, operations=2, machines=3)
    assert (len(shop.jobs), len(times(shop)), shop.name) == (5, 30, "5x2x3-normal")
    assert shop.costs == fs.Costs(tardiness=0.4, earliness=0.6)


def test_means_and_variances_fill_the_papers_ranges_evenly_and_apart():
    drawn = times(fs.generate(jobs=100, machines=16, seed=1))
    means, variances = [t.mean for t in drawn], [t.sd**2 for t in drawn]
    assert 0 < min(means) < max(means) <= 100
    assert 50 <= min(variances) < max(variances) <= 200
    assert stats.kstest(means, stats.uniform(0, 100).cdf).pvalue > 0.01
    assert stats.kstest(variances, stats.uniform(50, 150).cdf).pvalue > 0.01
    assert stats.pearsonr(means, variances).pvalue > 0.01


def test_the_three_distributions_of_one_seed_share_their_parameters():
    shops = (times(fs.generate(dist=each, seed=2)) for each in ("normal", "uniform", "exponential"))
    for normal, uniform, exponential in zip(*shops, strict=True):
        reach = 3**0.5 * normal.sd
        assert exponential.mean == normal.mean
        assert uniform.low == pytest.approx(max(normal.mean - reach, 0), abs=1e-3)
        assert uniform.high == pytest.approx(normal.mean + reach, abs=1e-3)


def test_a_job_is_due_at_the_sum_of_its_operations_mean_times():
    for job in fs.generate(jobs=4).jobs:
        work = sum(fmean(time.mean for time in op.times.values()) for op in job.operations)
        assert job.due == pytest.approx(work)


def test_a_seed_gives_the_same_shop_in_every_version():
    job = fs.generate(jobs=1, machines=16, seed=1).jobs[0]
    assert (job.due, job.operations[0].times["M1"]) == (152.24, fs.Normal(20.02, 8.843))
    assert fs.generate(seed=1) != fs.generate(seed=2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"jobs": 0}, "number of jobs"),
        ({"operations": 1.5}, "number of operations"),
        ({"jobs": 10**12}, "beyond the limit"),
        ({"machines": 10**9}, "beyond the limit"),
        ({"jobs": 30_000, "machines": 2_000}, "pairs is beyond the limit"),
        ({"dist": "norml"}, "did you mean 'normal'"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_built(arguments, message):
    with pytest.raises(fs.InputError, match=message):
        fs.generate(**arguments)
