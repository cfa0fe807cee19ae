import shutil
import time
from pathlib import Path

import numpy as np
import pytest

import fjsp_sim as fs

SHOP = fs.generate(jobs=4, machines=3, seed=1)
SAMPLE = Path(__file__).parents[1] / "samples/format-1/study"


def small(algorithms=None, scenarios=(SHOP,), **settings):
    algorithms = algorithms or [fs.NSGA2(population=6), fs.GA(population=6)]
    usual = {"budget": {"generations": 3}, "seeds": 2, "final_replications": 100}
    return fs.Study(scenarios, algorithms, **usual | settings)


def run(study, **options):
    return fs.run_study(study, **{"workers": 1} | options)


def guess(problem, previous, rng):
    tried = problem.score([problem.random_schedule(rng)])
    return fs.Generation((previous.population + tried).front() if previous else tried)


def count_runs(study, out, **options):
    calls = []
    findings = run(study, out=out, progress=lambda *counts: calls.append(counts), **options)
    return len(calls), findings


def test_every_front_is_scored_on_the_replications_that_evaluate_uses():
    for each in run(small()).runs.values():
        risk = fs.evaluate(SHOP, each.schedule, replications=100, seed=0)
        means = [risk.objectives[name].mean for name in ("makespan", "earliness_tardiness", "load")]
        assert each.front[each.recommended] == pytest.approx(means)


def test_a_good_algorithm_beats_a_users_own_guessing_at_equal_evaluations():
    shop = fs.generate(jobs=10, seed=1)
    findings = run(small([guess, "nsga2"], [shop], budget={"evaluations": 150}, seeds=5))
    guessed, evolved = findings.records("summary")
    assert guessed["evaluations"] == evolved["evaluations"] == 150
    assert guessed["share"] + evolved["share"] == pytest.approx(1)
    assert evolved["hypervolume"] > guessed["hypervolume"]
    assert [(t["effect"], t["better"]) for t in findings.records("tests")] == [(0, "nsga2")] * 2


def test_neither_workers_nor_engine_change_a_front():
    study = small(replications=4, final_replications=10)
    alone = run(study).records("fronts")
    assert run(study, workers=2).records("fronts") == alone
    assert run(study, engine="simpy").records("fronts") == alone


def test_an_algorithm_may_have_its_own_budget():
    findings = run(small(budgets={"ga": {"time_limit": 0.05}}, seeds=[7]))
    counted, timed = findings.runs.values()
    assert (counted.generations, counted.evaluations, counted.trial.seed) == (3, 24, 7)
    assert timed.seconds >= 0.05


def test_timed_runs_never_outnumber_the_cores(monkeypatch):
    monkeypatch.setattr("fjsp_sim.study.runner.worker_count", lambda workers: workers or 1)
    monkeypatch.setattr("fjsp_sim.study.runner.Pool", None)
    assert len(run(small(budget={"time_limit": 0.01}), workers=8).runs) == 4


def test_a_timed_run_that_lacked_the_processor_is_pointed_out():
    def idle(*step):
        time.sleep(0.1)
        return guess(*step)

    findings = run(small([idle], budget={"time_limit": 0.05}, seeds=1))
    assert findings.starved == [("4x3x3-normal", "idle", 1)]


def test_what_an_optimiser_keeps_does_not_reach_its_next_run():
    class Once:
        used = False

        def __call__(self, problem, previous, rng):
            assert previous or not self.used
            self.used = True
            return guess(problem, previous, rng)

    assert not run(small([Once()])).failures


def test_a_failing_run_stops_no_other_and_is_tried_again(tmp_path):
    def fragile(problem, previous, rng):
        if problem.oracle.draws.seed == 1:
            raise ZeroDivisionError("unlucky")
        return guess(problem, previous, rng)

    study = small([fragile, guess])
    findings = run(study, out=tmp_path)
    ((trial, message),) = findings.failures.items()
    assert trial == ("4x3x3-normal", "fragile", 1)
    assert "in fragile" in message
    assert "ZeroDivisionError: unlucky" in (tmp_path / "runs.csv").read_text()
    assert [row["runs"] for row in findings.records("summary")] == [1, 2]
    assert count_runs(study, tmp_path)[0] == 1


def test_only_new_and_damaged_runs_are_done_and_none_is_lost_by_a_smaller_study(tmp_path):
    assert count_runs(small(), tmp_path)[0] == 4
    assert count_runs(small(seeds=1), tmp_path)[0] == 0
    (tmp_path / "runs/ga/4x3x3-normal.2.json").write_text('{"format": 1, "sett')
    done, findings = count_runs(small(seeds=3), tmp_path)
    assert done == 3
    assert findings.records("fronts") == run(small(seeds=3)).records("fronts")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"budget": {"generations": 4}}, "generations was 3 and is now 4"),
        ({"budget": {"evaluations": 9}}, "evaluations was not set and is now 9"),
        ({"algorithms": [fs.NSGA2(population=8)]}, "population was 6 and is now 8"),
        ({"algorithms": {"nsga2": guess}}, "algorithm was 'nsga2' and is now 'guess'"),
        ({"scenarios": [fs.generate(jobs=4, machines=3, seed=2)]}, "the scenario changed"),
        ({"objectives": "makespan"}, "objectives was"),
        ({"final_replications": 50}, "final_replications was 100"),
    ],
)
def test_runs_from_other_settings_are_refused_until_overwritten(tmp_path, change, message):
    run(small(seeds=1), out=tmp_path)
    before = (tmp_path / "fronts.csv").read_bytes()
    (notes := tmp_path / "runs/ga/notes.json").write_text("{}")
    with pytest.raises(fs.InputError, match=message):
        run(changed := small(seeds=1, **change), out=tmp_path)
    assert (tmp_path / "fronts.csv").read_bytes() == before
    assert count_runs(changed, tmp_path, overwrite=True)[0] == len(changed)
    assert len(list(tmp_path.glob("runs/*/*.1.json"))) == len(changed)
    assert notes.exists()


def test_a_change_to_a_users_optimiser_is_noticed(tmp_path):
    run(small({"mine": lambda *step: guess(*step)}), out=tmp_path)
    with pytest.raises(fs.InputError, match="the algorithm's code changed"):
        run(small({"mine": lambda *step: fs.GA()(*step)}), out=tmp_path)


def test_overwriting_loses_nothing_if_no_run_can_start(tmp_path):
    run(small(), out=tmp_path)
    with pytest.raises(fs.InputError, match="unknown engine"):
        run(small(), out=tmp_path, overwrite=True, engine="steam")
    assert count_runs(small(), tmp_path)[0] == 0


def test_names_that_differ_in_case_or_hold_slashes_keep_apart_and_inside(tmp_path):
    study = small(dict.fromkeys(["a", "A", "../a", "车床"], guess), seeds=1)
    run(study, out=tmp_path / "out")
    assert len({file.parent.name.lower() for file in tmp_path.glob("out/runs/*/*.json")}) == 4


def test_the_runs_of_format_1_are_kept_and_a_newer_format_is_refused(tmp_path):
    out = shutil.copytree(SAMPLE, tmp_path / "out")
    done, findings = count_runs(study := fs.read_study(out / "study.yaml"), out)
    (kept,) = findings.runs.values()
    assert (done, kept.evaluations, len(kept.schedule)) == (0, 12, 6)
    assert np.shape(kept.front)[1] == 3
    (file,) = out.glob("runs/*/*.json")
    file.write_text(file.read_text().replace('"format":1', '"format":2'))
    with pytest.raises(fs.InputError, match="format 2 is newer"):
        run(study, out=out)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"budget": None}, "has no budget"),
        ({"budget": {"seconds": 3}}, "unknown limit 'seconds'"),
        ({"budgets": {"nsga": {"generations": 1}}}, "did you mean 'nsga2'"),
        ({"seeds": [1, 1]}, "none twice"),
        ({"seeds": 10**12}, "beyond the limit"),
        ({"algorithms": ["ga", "ga"]}, "named twice"),
        ({"scenarios": ["gearbox"]}, "must be a Scenario"),
        ({"objectives": ["speed"]}, "unknown objective"),
    ],
)
def test_a_study_that_cannot_run_is_refused_when_it_is_built(settings, message):
    with pytest.raises(fs.InputError, match=message):
        small(**settings)
