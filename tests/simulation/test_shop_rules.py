"""Small shops whose right results are known, on both engines."""

from itertools import permutations, product

import networkx as nx
import pytest

import fjsp_sim as fs
from tests.simulation.shops import MONDAY, WEEKDAYS, as_listed, ends, job, spans, timeline, values

EVERY_DAY = (*WEEKDAYS, "sat", "sun")


def one_machine(*jobs, start=None, time_unit=None, **machine):
    return fs.Scenario([fs.Machine("M", **machine)], jobs, start=start, time_unit=time_unit)


def test_a_machine_waits_for_its_next_operation_though_another_is_ready(engine):
    shop = one_machine(job("B", ("M", 2), release=5), job("A", ("M", 2)))
    assert ends(shop, engine=engine) == {"B": 7, "A": 9}


def test_orders_that_wait_on_each_other_are_refused_with_the_cycle(engine):
    shop = fs.Scenario(["M", "N"], [job("A", ("M", 1), ("N", 1)), job("B", ("N", 1), ("M", 1))])
    plan = fs.Schedule([("B", 2, "M"), ("A", 1, "M"), ("A", 2, "N"), ("B", 1, "N")])
    cycle = (
        "B/2 waits for B/1 in its job, which waits for A/2 on N, "
        "which waits for A/1 in its job, which waits for B/2 on M"
    )
    with pytest.raises(fs.InputError, match=cycle):
        ends(shop, plan, engine=engine)


@pytest.mark.parametrize(
    ("length", "downtime", "end"),
    [
        (5, [(2, 4)], 7),
        (10, [(2, 5), (4, 8)], 16),
        (10, [(10, 12)], 10),
        (5, [(0, 3)], 8),
        (5, [(4, 8), (2, 4), (3, 3)], 11),
        (0, [(0, 3)], 0),
    ],
)
def test_work_pauses_in_downtime(engine, length, downtime, end):
    assert ends(one_machine(job("A", ("M", length)), downtime=downtime), engine=engine)["A"] == end


def test_rounding_does_not_push_work_past_a_window(engine):
    shop = one_machine(job("A", ("M", 0.1), ("M", 0.2)), downtime=[(0.3, 100)])
    assert ends(shop, engine=engine)["A"] == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("hours", "shift", "end"),
    [
        (8, fs.Shift(EVERY_DAY, "06:00", "13:00"), 25),
        (7, fs.Shift(EVERY_DAY, "06:00", "13:00"), 7),
        (41, fs.Shift(WEEKDAYS, "06:00", "14:00"), 7 * 24 + 1),
        (3, fs.Shift(["sun"], "22:00", "08:00"), 6 * 24 + 17),
        (30, fs.Shift(EVERY_DAY, "00:00", "24:00"), 30),
    ],
)
def test_work_pauses_between_shifts(engine, hours, shift, end):
    shop = one_machine(job("A", ("M", hours)), shifts=[shift], start=MONDAY, time_unit="h")
    assert ends(shop, engine=engine)["A"] == end


def test_releases_and_downtime_may_be_dates(engine):
    late = job("A", ("M", 60), release="2027-01-04 07:00")
    shop = one_machine(late, downtime=[("2027-01-04 07:30", "2027-01-04 08:00")], start=MONDAY)
    assert str(shop.clock(ends(shop, engine=engine)["A"])) == "2027-01-04 08:30:00"


@pytest.mark.parametrize("machine", [{"shifts": []}, {"downtime": [(0, float("inf"))]}])
def test_a_machine_with_work_and_no_working_time_is_refused(machine):
    with pytest.raises(fs.InputError, match="machine 'M' has no working time"):
        one_machine(job("A", ("M", 1)), start=MONDAY, **machine)


def test_only_the_first_operation_has_a_first_setup(engine):
    jobs = job("A", ("M", 2), family="a"), job("B", ("M", 2), family="b")
    shop = one_machine(*jobs, first_setup={"a": 0, "b": 100}, setups={"a": {"b": 1}})
    assert ends(shop, engine=engine) == {"A": 2, "B": 5}


def test_a_setup_starts_before_the_part_arrives(engine):
    shop = one_machine(job("A", ("M", 2), family="a", release=10), first_setup={"a": 4})
    times = timeline(shop, engine=engine)
    assert (times.prepared.item(), times.start.item(), times.end.item()) == (4, 10, 12)


def test_an_operations_own_family_counts_before_its_jobs(engine):
    steps = [fs.Operation(1, {"M": 1}), fs.Operation(2, {"M": 1}, family="b")]
    shop = one_machine(fs.Job("A", steps, family="a"), setups={"a": {"a": 50, "b": 3}})
    assert ends(shop, engine=engine)["A"] == 5


def test_setups_and_repairs_pause_too(engine):
    shop = one_machine(
        job("A", ("M", 6), family="a"),
        first_setup={"a": 3},
        downtime=[(1, 2), (9, 19)],
        failures=fs.Failures(between=4, repair=2),
    )
    assert ends(shop, engine=engine)["A"] == 3 + 1 + 4 + 2 + 10 + 2


def test_failures_add_their_expected_repairs_to_the_makespan_and_nothing_to_the_load(engine):
    failures = fs.Failures(fs.Exponential(50), fs.Exponential(5))
    shop = one_machine(job("A", ("M", 100)), failures=failures)
    makespan, load = values(shop, "makespan,load", engine=engine, replications=2_000)
    assert makespan.mean() == pytest.approx(110, abs=3 * 10 / 2_000**0.5)
    assert (load == 100).all()


def test_the_next_operation_bears_a_failure_that_comes_just_as_work_ends(engine):
    shop = one_machine(job("A", ("M", 10)), job("B", ("M", 1)), failures=fs.Failures(10, 3))
    assert ends(shop, engine=engine) == {"A": 10, "B": 14}


def test_idle_time_does_not_wear_a_machine(engine):
    jobs = job("A", ("M", 4)), job("B", ("M", 4), release=100)
    assert ends(one_machine(*jobs, failures=fs.Failures(10, 3)), engine=engine)["B"] == 104


def test_a_machine_may_stay_idle(engine):
    jobs = [fs.Job(name, [fs.Operation(1, {"M1": 2, "M2": 5})]) for name in "AB"]
    totals = timeline(fs.Scenario(["M1", "M2"], jobs), engine=engine).totals
    assert (totals.completion.max(), totals.load[:, 0].tolist()) == (4, [4, 0])


def test_operations_of_length_zero_wait_their_turn(engine):
    routes = {
        "A": [(1, 10), (2, 0), (0, 0)],
        "B": [(2, 2), (1, 0), (0, 3)],
        "C": [(2, 3), (1, 0), (0, 2)],
    }
    shop = fs.Scenario([0, 1, 2], [job(name, *route) for name, route in routes.items()])
    rows = [[row for row in as_listed(shop) if row.machine == m.name] for m in shop.machines]
    plans = []
    for orders in product(*map(permutations, rows)):
        waits = nx.DiGraph()
        for chain in (*orders, *([r for r in as_listed(shop) if r.job == n] for n in routes)):
            nx.add_path(waits, chain)
        if nx.is_directed_acyclic_graph(waits):
            plans.append(fs.Schedule(row for order in orders for row in order))
    oracle = fs.Oracle(fs.Simulator(shop, engine=engine, workers=1), "makespan")
    assert oracle.score(plans).min() == 14


@pytest.mark.parametrize(("first", "second"), [(9, 2), (2, 9)])
def test_a_job_with_two_final_operations_ends_with_the_later(engine, first, second):
    steps = [
        fs.Operation("cut", {"M": 1}),
        fs.Operation("left", {"M": first}),
        fs.Operation("right", {"N": second}, after=["cut"]),
    ]
    assert ends(fs.Scenario(["M", "N"], [fs.Job("A", steps)]), engine=engine)["A"] == 10


def test_each_part_of_an_assembly_travels_as_soon_as_it_is_done(engine):
    steps = [
        fs.Operation("far", {"M": 1}),
        fs.Operation("near", {"N": 6}, after=[]),
        fs.Operation("join", {"P": 1}, after=["far", "near"]),
    ]
    transport = {"M": {"P": 7}, "N": {"P": 1}, "P": {"M": 99}}
    shop = fs.Scenario(["M", "N", "P"], [fs.Job("A", steps)], transport=transport)
    assert ends(shop, engine=engine)["A"] == 9


def test_not_before_holds_an_operation_back_and_start_does_not(engine):
    shop = one_machine(job("A", ("M", 2)))
    planned = fs.Schedule([("A", 1, "M", 7, 9)])
    assert ends(shop, planned, engine=engine)["A"] == 2
    assert ends(shop, planned.hold_starts(), engine=engine)["A"] == 9


def test_planned_times_are_for_means_and_no_failures(engine):
    shop = one_machine(job("A", ("M", fs.Exponential(4)), ("M", 3)), failures=fs.Failures(1, 50))
    with fs.Simulator(shop, engine=engine) as simulator:
        planned = simulator.unpack(simulator.policy(as_listed(shop)))
    assert [(row.start, row.end) for row in planned] == [(0, 4), (4, 7)]


def test_the_trace_records_every_activity():
    mill = fs.Machine("mill", first_setup={"a": 2}, failures=fs.Failures(3, 1))
    jobs = [job("A", ("saw", 4), ("mill", 5), family="a")]
    shop = fs.Scenario(["saw", mill], jobs, transport={"saw": {"mill": 3}})
    trace = fs.simulate(shop, as_listed(shop))
    assert [tuple(record) for record in trace] == [
        ("setup", "A", "2", "mill", 0, 2),
        ("processing", "A", "1", "saw", 0, 4),
        ("transport", "A", "2", "mill", 4, 7),
        ("processing", "A", "2", "mill", 7, 13),
        ("repair", "A", "2", "mill", 10, 11),
    ]
    assert trace.makespan == spans(trace, "processing")[-1][1]
    assert list(trace.records()[0]) == ["kind", "job", "operation", "machine", "start", "end"]
