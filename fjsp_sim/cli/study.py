"""``fjsp-sim study``: compare algorithms over scenarios and seeds."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fjsp_sim.cli import console
from fjsp_sim.cli.options import Cluster, Engine, Quiet, Workers

if TYPE_CHECKING:
    from fjsp_sim.study.findings import Findings
    from fjsp_sim.study.run import Failure, Run

_LINES = 20  # Of progress, where there is no terminal.


def study(
    source: Annotated[
        str, typer.Argument(metavar="STUDY", help="A file, or a bundled study such as paper-quick.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder to save in, or to go on in.")
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Discard the folder's runs and start afresh.")
    ] = False,
    resume: Annotated[bool, typer.Option("--resume", hidden=True)] = False,  # It always does.
    no_report: Annotated[bool, typer.Option("--no-report", help="Write only the tables.")] = False,
    workers: Workers = None,
    cluster: Cluster = None,
    engine: Engine = "auto",
    quiet: Quiet = False,
) -> None:
    """Compare algorithms over scenarios and seeds. Run it again to go on where it stopped."""
    from fjsp_sim.files.atomic import write_whole
    from fjsp_sim.files.hints import Notes
    from fjsp_sim.files.study import load_study
    from fjsp_sim.files.study_folder import study_folder
    from fjsp_sim.report.study_tables import size
    from fjsp_sim.study.findings import Findings
    from fjsp_sim.study.runner import run_trials

    design = load_study(source, Notes(console.warn))
    with study_folder(design, out, overwrite=overwrite and not resume) as folder:
        ended: list[Run | Failure] = [*folder.kept]
        if not quiet:
            console.note(size(design) + (f"; {len(ended):,} already saved" if ended else ""))
        runs = run_trials(design, folder.missing, engine=engine, workers=workers, cluster=cluster)
        try:
            with closing(runs), _progress(len(ended), len(design), quiet) as advance:
                for each in runs:
                    folder.save(each)
                    ended.append(each)
                    advance(each)
            findings = Findings(design, ended)
            folder.write_tables(findings)
            if not no_report and findings.runs:
                from fjsp_sim.report.study_page import study_files  # matplotlib loads slowly.

                for name, content in study_files(findings).items():
                    write_whole(folder.file(name), content)
        except KeyboardInterrupt:
            console.note(
                f"Stopped after {len(ended):,} of {len(design):,} runs. To go on, run the same "
                f"study with --out {folder.path}{', without --overwrite' * overwrite}"
            )
            raise typer.Exit(130) from None
    _print(findings, folder.path, reported=not no_report)
    if findings.failures:
        raise typer.Exit(1)


@contextmanager
def _progress(done: int, total: int, quiet: bool) -> Iterator["Callable[[Run | Failure], None]"]:
    """A bar on a terminal, and otherwise a line now and then. Each kind of failure shows once."""
    from rich.progress import MofNCompleteColumn, Progress

    from fjsp_sim.simulation.kernel import on_compile
    from fjsp_sim.study.run import Failure

    screen, seen = console.terminal(stderr=True), set()
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(
        *columns, console=screen, transient=True, disable=quiet or not screen.is_terminal
    )
    task = bar.add_task("Runs", completed=done, total=total)

    def advance(ended: "Run | Failure") -> None:
        nonlocal done
        done += 1
        bar.advance(task)
        if isinstance(ended, Failure) and ended.message not in seen:
            seen.add(ended.message)
            console.warn(f"{ended.trial}: {ended.message}")
        if not quiet and not screen.is_terminal and done * _LINES % total < _LINES:
            console.note(f"{done:,} of {total:,} runs")

    def compiling() -> None:
        if not quiet:
            console.note("Compiling, which happens once...")

    with bar, on_compile(compiling):
        yield advance


def _print(findings: "Findings", folder: Path, *, reported: bool) -> None:
    from fjsp_sim.report.study_tables import doubts, standings

    for comparison in findings.study.comparisons if findings.runs else ():
        table = standings(findings, comparison)
        console.table(table.headers, table.rows, title=table.title)
        console.say()
    for doubt in doubts(findings):
        console.warn(doubt)
    report = f"; the report is {folder / 'report.html'}" if reported and findings.runs else ""
    console.say(f"The tables are in {folder}{report}")
