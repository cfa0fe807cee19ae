"""The whole ``optimise`` command with ``nmosfj``: beside pymoo, and on ten times the jobs."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import fjsp_sim as fs
from fjsp_sim.files.conversion import write
from tests.benchmarks.peers import pymoo_front
from tests.benchmarks.table import best_times, print_table, print_targets

SETTINGS = "--algorithm nmosfj --population 50 --replications 64 --no-report --quiet --overwrite"


class Command:
    """``fjsp-sim optimise`` on a generated YAML file, in a process of its own."""

    def __init__(self, folder, jobs):
        self.scenario = fs.generate(jobs=jobs, operations=3, machines=16, seed=1)
        self.file, self.out = Path(folder, f"{jobs}.yaml"), Path(folder, str(jobs))
        self.megabytes = 0
        write(self.scenario, self.file)

    def __call__(self, generations=500):
        arguments = [self.file, "--out", self.out, "--generations", generations, *SETTINGS.split()]
        words = [sys.executable, "-m", "fjsp_sim", "optimise", *map(str, arguments)]
        process = subprocess.Popen(words, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        assert status == 0
        self.megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)

    @property
    def evaluations(self):
        return json.loads((self.out / "result.json").read_bytes())["evaluations"]


def main(rounds=2):
    with tempfile.TemporaryDirectory() as folder:
        large, huge = Command(folder, 300), Command(folder, 3000)
        large()  # Compiles, and tells how many evaluations pymoo may have.
        evaluations = large.evaluations
        pymoo_front(large.scenario, evaluations=100)
        rivals = {
            "large": large,
            "pymoo": lambda: pymoo_front(large.scenario, evaluations=evaluations),
        }
        seconds = best_times(rivals, rounds) | best_times({"huge": huge}, 1)
    print_table(
        ("Run", "Seconds"),
        [
            (
                f"`nmosfj`, 300×3×16, {evaluations:,} evaluations, whole command",
                f"{seconds['large']:.1f}",
            ),
            ("pymoo's NSGA-II, the same evaluations, search alone", f"{seconds['pymoo']:.1f}"),
            ("`nmosfj`, 3,000×3×16, whole command", f"{seconds['huge']:.1f}"),
        ],
    )
    beside, growth = seconds["large"] / seconds["pymoo"], seconds["huge"] / seconds["large"]
    work = "`nmosfj`, 300×3×16, 500 generations, whole command without the report"
    print_targets(
        [
            (work, "pymoo's NSGA-II search", f"{beside:.2f}× its time", "≤ 1.0×", beside <= 1),
            ("Its memory", "", f"{large.megabytes:,.0f} MB", "≤ 600 MB", large.megabytes <= 600),
            (
                "The same on 3,000×3×16",
                "300×3×16",
                f"{growth:.1f}× its time",
                "≤ 15×",
                growth <= 15,
            ),
            ("Its memory", "", f"{huge.megabytes:,.0f} MB", "≤ 2,000 MB", huge.megabytes <= 2000),
        ]
    )


if __name__ == "__main__":
    main()
