"""How quickly the command starts, and how reading grows with the size of a shop.

Memory is the peak that Python allocates while reading, as tracemalloc counts it.
"""

import os
import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import fjsp_sim as fs
from fjsp_sim.files.conversion import convert
from fjsp_sim.study.generator import generate
from tests.benchmarks.table import best_times, print_table, print_targets

SUFFIXES = (".yaml", ".json", ".csv", ".xlsx", ".fjs")
SIZES = (300, 3_000)
TARGETS = {"--help": 1, "validate gearbox": 2.5}


def start_up():
    commands = {name: ["-m", "fjsp_sim", *name.split()] for name in TARGETS}
    commands["peer"] = ["-c", "import numpy, networkx"]
    with tempfile.TemporaryDirectory() as cache:
        # An installed package has its bytecode, which the first round writes here.
        env = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        run = partial(subprocess.run, check=True, capture_output=True, env=env)
        took = best_times({n: partial(run, [sys.executable, *c]) for n, c in commands.items()}, 10)
    beside = f'`python -c "import numpy, networkx"`, {took["peer"]:.2f} s'
    ratios = [(name, took[name] / took["peer"], most) for name, most in TARGETS.items()]
    print_targets([(f"`{n}`", beside, f"{r:.2f}×", f"≤ {m}×", r <= m) for n, r, m in ratios])


def peak_megabytes(path):
    tracemalloc.start()
    fs.read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def growth(suffixes):
    shops = {jobs: generate(jobs=jobs, operations=3, machines=16, seed=1) for jobs in SIZES}
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for suffix in suffixes:
            paths = {jobs: Path(folder, f"{jobs}{suffix}") for jobs in SIZES}
            for jobs, path in paths.items():
                convert(shops[jobs], path, None).save()
            small, large = best_times(
                {j: partial(fs.read, p) for j, p in paths.items()}, 2
            ).values()
            less, more = map(peak_megabytes, paths.values())
            times = f"{small:.2f} s", f"{large:.2f} s", f"{large / small:.1f}×"
            rows.append((suffix, *times, f"{less:.0f} MB", f"{more:.0f} MB", f"{more / less:.1f}×"))
    sizes = [f"{jobs:,}×3×16" for jobs in SIZES]
    print_table(
        (
            "File",
            *(f"Time, {s}" for s in sizes),
            "Ratio",
            *(f"Memory, {s}" for s in sizes),
            "Ratio",
        ),
        rows,
    )


if __name__ == "__main__":
    start_up()
    growth([each for each in sys.argv[1:] if each in SUFFIXES] or SUFFIXES)
