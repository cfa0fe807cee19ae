import pytest

import fjsp_sim as fs
from fjsp_sim.model.feasibility import runnable_order
from tests.simulation.shops import job

SHOP = fs.Scenario(
    ["saw", "mill"], [job("shaft", ("saw", 1), ("mill", 1)), job("gear", ("saw", 1), ("mill", 1))]
)


def test_rows_run_in_order_of_start_and_ties_as_listed():
    plan = fs.Schedule([("C", 1, "M", 5), ("B", 1, "M", 0), ("A", 1, "M", 0)])
    assert [row.job for row in plan] == ["B", "A", "C"]


def test_a_schedule_is_rebuilt_from_its_records():
    plan = fs.Schedule([("A", 1, "M", 5, 7, 4)])
    assert fs.Schedule(plan.records()) == plan


def test_holding_starts_keeps_a_later_not_before():
    plan = fs.Schedule([("A", 1, "M", 5, 7), ("B", 1, "M", 7, 9, 8)]).hold_starts()
    assert [row.not_before for row in plan] == [5, 8]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("A", 1, "M", 0), ("B", 1, "M")], "job 'B', operation '1' has no start"),
        ([("A", 1)], "must have job, operation and machine"),
        ([{"job": "A", "operation": 1, "mashine": "M"}], "must have job, operation and machine"),
        ("plan.csv", "must be a list"),
    ],
)
def test_rows_that_make_no_schedule_are_refused(rows, message):
    with pytest.raises(fs.InputError, match=message):
        fs.Schedule(rows)


def test_rows_listed_machine_by_machine_are_put_in_an_order_that_runs():
    plan = fs.Schedule([(j, o, m) for o, m in ((2, "mill"), (1, "saw")) for j in ("gear", "shaft")])
    order = [f"{row.job}/{row.operation}" for row in runnable_order(SHOP, plan)]
    assert order == ["gear/1", "gear/2", "shaft/1", "shaft/2"]


def test_all_faults_are_listed_with_wrong_names_first():
    rows = [("gear", 1, "saw"), ("gear", 1, "saw"), ("gear", 2, "saw"), ("shaft", 1, "saw")]
    with pytest.raises(fs.InputError) as refused:
        runnable_order(SHOP, fs.Schedule([*rows, ("shafft", 2, "mill")]))
    heading, *faults = str(refused.value).splitlines()
    assert heading == "the schedule cannot run, for 4 reasons:"
    causes = ["did you mean 'shaft'", "is repeated", "not eligible on 'saw'", "'2' is missing"]
    assert all(cause in fault for cause, fault in zip(causes, faults, strict=True))
