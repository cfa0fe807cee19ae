import math
import pickle
from dataclasses import FrozenInstanceError

import networkx as nx
import pytest

import fjsp_sim as fs
from fjsp_sim.model import limits
from tests.simulation.shops import MONDAY, job

A = job("A", ("M", 1))
DAY_SHIFT = fs.Shift(["mon"], "06:00", "14:00")


def step(name, after=None):
    return fs.Operation(name, {"M": 1}, after=after)


def shop(machine="M", jobs=(A,), **details):
    return fs.Scenario([machine], jobs, **details)


def test_operations_follow_the_one_above_unless_they_say_otherwise():
    graph = fs.Job("A", [step("a"), step("b"), step("c", []), step("d", ["b", "c"])]).graph
    assert set(graph.edges) == {("a", "b"), ("b", "d"), ("c", "d")}
    assert nx.is_frozen(graph)


def test_a_lone_predecessor_needs_no_list():
    assert (step("b", "cut").after, step("b", 10).after) == (("cut",), ("10",))


def test_jobs_with_the_same_graph_are_equal():
    assert fs.Job("A", [step("a", []), step("b", ["a"])]) == fs.Job("A", [step("a"), step("b")])


def test_a_scenario_is_frozen_and_owns_its_data():
    times = {"M": 1}
    scenario = shop(jobs=[fs.Job("A", [fs.Operation(1, times)])])
    times["M"] = 2
    assert scenario == shop() == pickle.loads(pickle.dumps(scenario))
    assert hash(scenario) == hash(shop())
    with pytest.raises(FrozenInstanceError):
        scenario.jobs = ()
    with pytest.raises(TypeError):
        scenario.jobs[0].operations[0].times["M"] = 3


def test_a_cost_left_out_is_the_scenarios_and_then_the_default():
    scenario = shop(costs={"tardiness": 5})
    assert fs.Costs(earliness=0).over(scenario.costs) == fs.Costs(tardiness=5, earliness=0)
    assert scenario.costs == fs.Costs(tardiness=5, earliness=0.6)


def test_dates_count_from_the_start_in_the_time_unit():
    dated = job("A", ("M", 1), release="2027-01-01", due="2027-01-05 18:00")
    scenario = shop(jobs=[dated], start=MONDAY, time_unit="d")
    assert (scenario.release(dated), scenario.due(dated)) == (0, 1.5)
    assert scenario.clock(1.5) == dated.due


def test_extending_adds_plug_ins_to_a_copy():
    base = shop(objectives=[min])
    extended = base.extend(objectives={"most": max}, rules=[len])
    assert [list(each) for each in (base.objectives, extended.objectives, extended.rules)] == [
        ["min"],
        ["min", "most"],
        ["len"],
    ]


FAULTS = {
    "job 'A' has no operations": lambda: fs.Job("A", []),
    "operation 'cut' has no machine": lambda: fs.Operation("cut", {}),
    "cycle: a -> b -> a": lambda: fs.Job("A", [step("a", ["b"]), step("b")]),
    "cycle: a -> a": lambda: fs.Job("A", [step("a", ["a"])]),
    "did you mean 'cut'": lambda: fs.Job("A", [step("cut"), step("b", ["cutt"])]),
    "operation 'a' is named twice": lambda: fs.Job("A", [step("a"), step("a")]),
    "job 'A' is named twice": lambda: shop(jobs=[A, A]),
    "machine 'M' is named twice": lambda: fs.Scenario(["M", "M"], [A]),
    "job 'A', operation '1': unknown machine 'M'": lambda: shop("N"),
    "operation '1' on 'M': a time must not be negative": lambda: job("A", ("M", -1)),
    "operation '1' on 'M': a time must be finite.*nan": lambda: job("A", ("M", math.nan)),
    "operation '1' on 'M': a time must be finite.*inf": lambda: job("A", ("M", math.inf)),
    "a time must be a number, not True": lambda: job("A", ("M", True)),
    "has no jobs": lambda: shop(jobs=[]),
    "name must be text that is not empty": lambda: fs.Machine(" "),
    "machines must be a list, not 'M'": lambda: fs.Scenario("M", [A]),
    "operations must be a list": lambda: fs.Job("A", step("a")),
    "behaviours must be a list": lambda: shop().extend(behaviours=fs.Behaviour()),
    "objectives must be a list": lambda: shop(objectives=max),
    "objectives must be functions": lambda: shop(objectives=["makespan"]),
    "a lambda has no name": lambda: shop(rules=[lambda candidate: 0]),
    "did you mean 'tardiness'": lambda: shop(costs={"tardyness": 1}),
    "unknown time unit 'week'": lambda: shop(time_unit="week"),
    "transport names an unknown machine 'N'": lambda: shop(transport={"M": {"N": 1}}),
    "job 'A': the date .* needs .* a start": lambda: shop(jobs=[job("A", ("M", 1), due=MONDAY)]),
    "shifts need the scenario to have a start": lambda: shop(fs.Machine("M", shifts=[DAY_SHIFT])),
    "runs backwards": lambda: shop(fs.Machine("M", downtime=[(5, 2)])),
    "list of .from, to. pairs": lambda: fs.Machine("M", downtime=(2, 5)),
    "between failures must be above 0": lambda: fs.Failures(0, 1),
    "a setup or a repair: .* weeks of shifts": lambda: shop(
        fs.Machine("M", shifts=[DAY_SHIFT], failures=fs.Failures(1, 1e14)), start=MONDAY
    ),
}


@pytest.mark.parametrize("count", [100_001, 10**400, math.inf], ids=["one over", "huge", "inf"])
def test_any_count_beyond_a_limit_is_refused_by_its_name(count):
    with pytest.raises(fs.InputError, match="operations is beyond the limit of 100,000"):
        limits.OPERATIONS.check(count)


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_is_named_as_the_scenario_is_built(message):
    with pytest.raises(fs.InputError, match=message):
        FAULTS[message]()
