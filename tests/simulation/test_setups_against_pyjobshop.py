"""Setups mean here what they mean in PyJobShop, on fixed times."""

import random
from itertools import pairwise, permutations

import pytest

import fjsp_sim as fs
from tests.simulation.shops import values

pyjobshop = pytest.importorskip("pyjobshop")


def random_shop(seed):
    rng, names, families = random.Random(seed), ["M", "N", "P"], "abc"

    def setups():
        return {a: {b: rng.randint(3, 6) for b in families if b != a} for a in families}

    def operation(name):
        times = {machine: rng.randint(1, 9) for machine in rng.sample(names, 2)}
        return fs.Operation(name, times, family=rng.choice(families))

    jobs = [fs.Job(name, map(operation, range(3))) for name in range(3)]
    return fs.Scenario([fs.Machine(name, setups=setups()) for name in names], jobs)


def solve(scenario):
    """PyJobShop's optimal makespan, and its schedule."""
    model, tasks = pyjobshop.Model(), []
    resources = {machine.name: model.add_machine() for machine in scenario.machines}
    for job in scenario.jobs:
        own = [(job, op, model.add_task()) for op in job.operations]
        for (*_, before), (*_, after) in pairwise(own):
            model.add_end_before_start(before, after)
        tasks += own
    for _, op, task in tasks:
        for machine, time in op.times.items():
            model.add_mode(task, resources[machine], int(time.expected))
    for machine in scenario.machines:
        for (_, a, first), (_, b, second) in permutations(tasks, 2):
            setup = int(machine.setups[a.family].get(b.family, 0))
            model.add_setup_time(resources[machine.name], first, second, setup)
    result = model.solve(display=False, num_workers=1)
    assert result.status == pyjobshop.SolveStatus.OPTIMAL
    return result.objective, fs.Schedule(
        (job.name, op.name, scenario.machines[done.resources[0]].name, done.start)
        for (job, op, _), done in zip(tasks, result.best.tasks, strict=True)
    )


@pytest.mark.parametrize("seed", range(4))
def test_an_optimal_schedule_has_the_same_makespan_on_both_engines(seed):
    scenario = random_shop(seed)
    optimum, plan = solve(scenario)
    for engine in ("simpy", "compiled"):
        assert values(scenario, "makespan", plan, engine=engine).item() == optimum
