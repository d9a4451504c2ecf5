"""volumex-viewer's command line, with no display."""

import os
import subprocess

import pytest


def run(*arguments):
    env = {name: value for name, value in os.environ.items() if not name.endswith("DISPLAY")}
    return subprocess.run([os.environ["VOLUMEX_VIEWER"], *arguments], capture_output=True,
                          text=True, env=env, timeout=60)


def test_help_and_version():
    assert "--labels=FILE" in run("--help").stdout
    assert run("--version").stdout.startswith("volumex-viewer ")


@pytest.mark.parametrize("arguments, cause", [
    (["a.nii", "b.nii"], "--labels"),
    (["--frame=-1"], "from 0"),
    (["--colour=red"], "--colour"),
])
def test_bad_arguments_get_one_line(arguments, cause):
    result = run(*arguments)
    assert result.returncode == 1
    assert cause in result.stderr and len(result.stderr.splitlines()) == 1
