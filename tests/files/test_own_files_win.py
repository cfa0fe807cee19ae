"""A user's own files are never passed over for ours, nor written over as if they were ours."""

import pytest

import fjsp_sim as fs


def test_a_folder_of_tables_is_read_even_if_a_bundled_scenario_has_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fs.write(fs.read("tiny"), "gearbox")
    assert len(fs.read("gearbox").jobs) == 3


def test_a_folder_of_results_does_not_hide_the_bundled_scenario(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = fs.Study([fs.read("tiny")], ["ga"], budget={"generations": 0}, seeds=1)
    fs.run_study(study, out="gearbox", workers=1)
    assert len(fs.read("gearbox").jobs) == 12


def test_another_tools_runs_do_not_pass_for_a_study_to_resume(tmp_path):
    (tmp_path / "runs/other").mkdir(parents=True)
    (tmp_path / "runs/other/1.json").write_text("{}")
    (tmp_path / "summary.csv").write_text("mine")
    study = fs.Study([fs.read("tiny")], ["ga"], budget={"generations": 0}, seeds=1)
    with pytest.raises(fs.InputError, match="--overwrite"):
        fs.run_study(study, out=tmp_path)
    assert (tmp_path / "summary.csv").read_text() == "mine"


def test_a_tilde_means_the_home_folder_when_writing(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    fs.write_schedule(fs.Schedule([("job", "cut", "saw")]), "~/plan.csv")
    assert (tmp_path / "plan.csv").exists()
