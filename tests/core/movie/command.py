"""Runs the volumex command."""

import os
import subprocess

CLI = os.environ["VOLUMEX_CLI"]


def succeed(*arguments, **options):
    result = subprocess.run([CLI, *arguments], capture_output=True, text=True, **options)
    assert (result.returncode, result.stderr) == (0, "")


def refuse(*arguments, **options):
    """Return the one line of its error."""
    result = subprocess.run([CLI, *arguments], capture_output=True, text=True, **options)
    assert result.returncode == 1 and len(result.stderr.splitlines()) == 1, result.stderr
    return result.stderr
