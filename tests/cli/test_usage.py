"""Some pairs of typer and click releases get these wrong, so they guard the lower bounds."""

import pytest


@pytest.mark.parametrize("command", ["optimise", "evaluate", "validate", "convert", "study"])
def test_a_command_has_help_and_names_a_missing_argument(cli, command):
    assert cli(command, "--help").out.startswith(f"Usage: fjsp-sim {command}")
    done = cli(command)
    assert done.status == 2
    assert "Missing argument" in done.err
