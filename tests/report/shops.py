"""Shops that are hard to draw."""

import fjsp_sim as fs

NAMES = ["<b>", "=A1", "$x$", "$\\frac{$", "[red]", "车床", "_a", '</script><img src=x>"&amp;']


def awkward_names():
    """Each name serves as a job, an operation and a machine, and each job may be late."""
    jobs = [
        fs.Job(name, [fs.Operation(name, {name: fs.Gamma(10, 2), other: fs.Gamma(8, 4)})], due=9)
        for name, other in zip(NAMES, [*NAMES[1:], NAMES[0]], strict=True)
    ]
    return fs.Scenario(NAMES, jobs, name=NAMES[-1], time_unit="h")
