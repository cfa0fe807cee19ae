"""The examples of the README and the docs run, page by page, each page in a fresh folder.

A ``python`` block is run, and so are the ``$`` lines of a ``console`` block. A block with
``title="shop.yaml"`` is written to that file instead.
"""

import re
import shlex
import subprocess
import sys
import sysconfig
import textwrap
from pathlib import Path
from types import ModuleType

import pytest

from fjsp_sim.cli.app import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(
    r'^ *```(?P<language>[\w-]*)(?: title="(?P<title>[^"]+)")?\n(?P<code>.*?)^ *```$',
    re.DOTALL | re.MULTILINE,
)
LINK = re.compile(r"\]\((?![a-z]+:)([^)#\s]*)(?:#([^)\s]+))?\)")


def runnable(page):
    blocks = BLOCK.finditer(page.read_text(encoding="utf-8"))
    return [each for each in blocks if each["title"] or each["language"] in ("python", "console")]


def run_command(line):
    """Our own command runs in this process, which is quicker, unless it needs a shell."""
    program, *arguments = shlex.split(line, comments=True)
    if program != "fjsp-sim" or re.search(r"[|&;<>*$]", line):
        scripts = shlex.quote(sysconfig.get_path("scripts"))
        subprocess.run(
            ["bash", "-eo", "pipefail", "-c", f"PATH={scripts}:$PATH; {line}"], check=True
        )
        return
    try:
        main(arguments)
    except SystemExit as ended:
        if ended.code:
            pytest.fail(f"`{line}` ended with status {ended.code}")


@pytest.mark.parametrize("page", list(filter(runnable, PAGES)), ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    session = ModuleType("__main__")
    monkeypatch.setitem(sys.modules, "__main__", session)
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    for block in runnable(page):
        code = textwrap.dedent(block["code"])
        if block["title"]:
            Path(block["title"]).parent.mkdir(parents=True, exist_ok=True)
            Path(block["title"]).write_text(code, encoding="utf-8")
        elif block["language"] == "python":
            above = "\n" * block.string.count("\n", 0, block.start("code"))
            exec(compile(above + code, str(page), "exec"), vars(session))
        else:
            for line in re.findall(r"^\$ (.*)", code.replace("\\\n", " "), re.MULTILINE):
                run_command(line)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings_that_exist(page):
    for name, heading in LINK.findall(BLOCK.sub("", page.read_text(encoding="utf-8"))):
        target = page.parent / name if name else page
        assert target.exists()
        if heading:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
