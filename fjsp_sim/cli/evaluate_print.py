"""What ``evaluate`` prints: the answer first, then the leading rows of each table."""

from collections.abc import Mapping
from textwrap import fill

from fjsp_sim.cli import console
from fjsp_sim.report import tables, wording
from fjsp_sim.robustness.comparison import Comparison
from fjsp_sim.robustness.risk import Risk
from fjsp_sim.robustness.stress import Stress


def print_risk(risk: Risk) -> None:
    lead, *findings = wording.answer(risk)
    console.say(lead, style="bold")
    for finding in findings:
        console.say(f"- {finding}")
    _table(tables.objectives(risk))
    _table(tables.measures(risk))
    _table(tables.jobs(risk, 15))
    _table(tables.machines(risk), 16)
    _table(tables.operations(risk, 8))
    console.say()
    console.say(wording.drift(risk))
    console.say(wording.basis(risk))


def print_comparison(comparison: Comparison) -> None:
    for verdict in wording.verdicts(comparison):
        console.say(verdict, style="bold")
    for objective in comparison.wins:
        _table(tables.ranking(comparison, objective))
    _table(tables.plans(comparison))
    console.say()
    console.say(wording.comparison_basis(comparison))


def print_stresses(stresses: Mapping[str, Stress], risks: Mapping[str, Risk]) -> None:
    for name, stress in stresses.items():
        console.say()
        console.say(f"Stress test of {name} (replications: {stress.replications:,})", style="bold")
        for strain in wording.strains(stress, risks[name]):
            console.say(f"- {strain}")
        for table in tables.stress(stress, risks[name]):
            _table(table, 16)


def _table(table: tables.Table, most: int | None = None) -> None:
    if rows := table.rows[:most]:
        console.say()
        widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        headers = [
            fill(header, max(width, 9), break_long_words=False)
            for header, width in zip(table.headers, widths, strict=True)
        ]
        console.table(headers, rows, title=table.title)
        if left_out := table.left_out + len(table.rows) - len(rows):
            console.say(f"and {left_out:,} more; --json and --out give them all", style="dim")
