"""volumex-viewer's command line, with no display."""

import os
import re
import subprocess

import pytest


def run(*arguments):
    env = {name: value for name, value in os.environ.items() if not name.endswith("DISPLAY")}
    return subprocess.run([os.environ["VOLUMEX_VIEWER"], *arguments], capture_output=True,
                          text=True, env={**env, "LC_ALL": "C.UTF-8"}, timeout=60)


def test_help_and_version():
    assert "--labels=FILE" in run("--help").stdout
    assert run("--version").stdout.startswith("volumex-viewer ")


def test_options_are_spelt_as_the_command_spells_them():
    def options(text):
        return set(re.findall(r"^  (--[\w-]+=\S+) +(.*)", text, re.MULTILINE))

    command = subprocess.check_output([os.environ["VOLUMEX_CLI"], "render", "--help"], text=True)
    own = options(run("--help").stdout) - options(command)
    # The command describes --trim in the words of the volume's property.
    assert {option for option, _ in own} == {"--trim=VALUE", "--trim-labels=VALUE",
                                             "--display=DISPLAY"}
    assert "--trim=" in command


@pytest.mark.parametrize("arguments, cause", [
    (["--channel=red"], "--channel"),
    (["--frame=-1"], "from 0"),
    (["--colour=red"], "--colour"),
    (["--units=bq"], "suv"),
    (["--frame=a\x1b[2J\x9b\u202e\nb"], "a [2J   b"),
    (["--a\x1b\nb"], "--a  b"),
])
def test_bad_arguments_get_one_line(arguments, cause):
    result = run(*arguments)
    assert result.returncode == 1
    assert cause in result.stderr and len(result.stderr.splitlines()) == 1
