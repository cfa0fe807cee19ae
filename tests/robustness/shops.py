"""Small shops with known answers."""

import fjsp_sim as fs


def listed(scenario):
    """The schedule that runs operations as they are listed, each on its first machine."""
    return fs.Schedule(
        (job.name, op.name, next(iter(op.times))) for job in scenario.jobs for op in job.operations
    )


def single(name, machine, time, **job):
    return fs.Job(name, [fs.Operation("op", {machine: time})], **job)


def one_operation(time, **job):
    return fs.Scenario(["M"], [single("A", "M", time, **job)])


def two_exponentials():
    jobs = [single(name, f"M{name}", fs.Exponential(1), due=1) for name in "AB"]
    return fs.Scenario(["MA", "MB"], jobs)


def five_exponentials():
    after = {"a": [], "b": [], "c": ["a"], "d": ["a"], "e": ["b", "c"]}
    operations = [fs.Operation(n, {n: fs.Exponential(1)}, after=after[n]) for n in after]
    return fs.Scenario(list(after), [fs.Job("J", operations, due=5)])


def evaluated(scenario, **options):
    return fs.evaluate(scenario, listed(scenario), **options)
