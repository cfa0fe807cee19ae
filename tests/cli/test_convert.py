from itertools import pairwise
from pathlib import Path

import openpyxl
import pytest

import fjsp_sim as fs


@pytest.mark.parametrize("example", ["gearbox", "two-shift"])
def test_a_chain_of_conversions_loses_nothing(cli, example):
    chain = [example, "a.xlsx", "folder", "a.json", "a.yaml"]
    for source, target in pairwise(chain):
        assert cli("convert", source, target) == (0, f"Wrote {target}\n", "")
    assert fs.read("a.yaml") == fs.read(example)


def test_a_converted_example_is_a_template_with_every_sheet(cli):
    cli("convert", "tiny", "shop.xlsx")
    book = openpyxl.load_workbook("shop.xlsx")
    assert {"operations", "jobs", "shifts", "setups", "settings", "help"} <= set(book.sheetnames)
    machine = book["machines"]["A2"].value
    book["operations"].append(["new", "cut", machine, 12])
    book["downtime"].append([machine, 5, 8])
    book.save("shop.xlsx")
    with pytest.warns(UserWarning, match="the job 'new' has no row"):
        shop = fs.read("shop.xlsx")
    assert shop.jobs[-1] == fs.Job("new", [fs.Operation("cut", {machine: 12})])
    assert shop.machines[0].downtime == ((5, 8),)


def test_a_loss_is_named_and_needs_consent(cli):
    done = cli("convert", "two-shift", "a.csv")
    assert (done.status, Path("a.csv").exists()) == (2, False)
    assert (
        "would lose the setups, the shifts, the downtime, the failures, the transport;" in done.err
    )
    done = cli("convert", "two-shift", "a.csv", "--allow-loss")
    assert "has lost the setups" in done.err
    assert "read it with --start" in done.err
    shop = fs.read("two-shift")
    for job, copy in zip(shop.jobs, fs.read("a.csv", start=shop.start).jobs, strict=True):
        assert (copy.operations, copy.due, copy.family) == (job.operations, job.due, job.family)
        assert copy.costs == job.costs.over(shop.costs)


def test_a_file_is_replaced_only_on_request(cli):
    Path("a.yaml").write_text("mine")
    assert "give --overwrite" in cli("convert", "tiny", "a.yaml").err
    assert Path("a.yaml").read_text() == "mine"
    assert cli("convert", "tiny", "a.yaml", "--overwrite").status == 0
    assert fs.read("a.yaml") == fs.read("tiny")


def test_an_unknown_ending_is_answered_with_the_known_ones(cli):
    assert "did you mean '.xlsx'?" in cli("convert", "tiny", "a.xls").err
