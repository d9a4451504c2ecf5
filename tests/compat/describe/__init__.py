"""Each module has a function lines(), which describes one part of the interface."""

import os
import subprocess
from pathlib import Path

ROOT = Path(os.environ["VOLUMEX_SOURCE_DIR"])
BUILD = Path(os.environ["VOLUMEX_BUILD_DIR"])


def line(kind, name, *facts):
    """A fact that is false or empty is left out."""
    return " ".join([kind, name, *(fact.replace(" ", "_") for fact in facts if fact)])


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8",
                          env={**os.environ, "LC_ALL": "C.UTF-8"}, **options).stdout
