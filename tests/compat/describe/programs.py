"""The commands and options of `volumex` and the viewer, and what they print for scripts."""

import json
import os
import re
import shutil
import tempfile
from pathlib import Path

import nibabel
import numpy as np
from pydicom.data import get_testdata_file

from describe import line, output_of

CLI = os.environ["VOLUMEX_CLI"]
JSON_TYPES = {bool: "boolean", int: "number", float: "number", str: "string", list: "array",
              dict: "object"}
MARKUPS = {"markups": [
    {"type": "Line", "name": "a", "controlPoints": [{"position": [x, 0, 0]} for x in (0, 1)]},
    {"type": "ROI", "name": "b", "center": [0, 0, 0], "size": [9, 9, 9]}]}
# What each kind of output is called, and the arguments that print it.
OUTPUTS = {
    "info-volume": "info a.nii",
    "info-mesh": "info a.obj",
    "info-folder": "info folder",
    "info-scene": "info a.vlxscene",
    "series": "series folder",
    "measure-labels": "measure a.nii --frame=0 --labels=labels.nii --tf=names.txt",
    "measure-over-time": "measure a.nii --labels=labels.nii --tf=names.txt --over-time",
    "measure-position": "measure a.nii --position=0,0,0",
    "measure-markups": "measure a.nii --frame=0 --markups=box.mrk.json",
    "measure-scene": "measure a.vlxscene",
}


def list_options(*command):
    """Each option's short name and whether it takes a value. GTK's own are not ours to promise."""
    sections = [section for section in output_of(*command).split("\n\n")
                if not section.startswith(("Help Options", "GTK+ Options", "GApplication Options"))]
    return {option: (short, value and "takes-a-value") for section in sections
            for short, option, value in re.findall(r"^  (?:(-\w), )?(--[\w-]+)(=?)", section, re.M)}


def option_lines():
    commands = output_of(CLI, "--help").split("Commands:\n")[1].split("\n\n")[0]
    options = {command: list_options(CLI, command, "--help")
               for command in re.findall(r"^  (\w+)", commands, re.M)}
    yield from (line("command", command) for command in options)
    yield line("option", "volumex:--version", output_of(CLI, "--version").split()[0])

    # `export` takes all the options of `render`, though its help lists only those that matter.
    unlisted = {name: facts for name, facts in options["render"].items()
                if name not in options["export"]}
    output_of(CLI, "export", "--help", *(f"{name}=1" if takes_value else name
                                         for name, (_, takes_value) in unlisted.items()))
    options["export"].update(unlisted)
    options["viewer"] = list_options(os.environ["VOLUMEX_VIEWER"], "--help-all")
    for command, own in options.items():
        yield from (line("option", f"{command}:{name}", *facts) for name, facts in own.items())


def write_inputs(folder):
    values = np.arange(16, dtype="uint8").reshape(2, 2, 2, 2)
    (folder / "folder").mkdir()
    shutil.copy(get_testdata_file("CT_small.dcm", download=False), folder / "folder")
    for name, voxels in [("a.nii", values), ("labels.nii", values[..., 1] % 2)]:
        nibabel.save(nibabel.Nifti1Image(voxels, np.eye(4)), folder / name)
    (folder / "a.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    (folder / "names.txt").write_text("1 liver\n")
    (folder / "a.mrk.json").write_text(json.dumps(MARKUPS))
    (folder / "box.mrk.json").write_text(json.dumps({"markups": MARKUPS["markups"][1:]}))
    output_of(CLI, "render", "a.nii", "--labels=labels.nii", "--markups=a.mrk.json",
              "--view=side:azimuth=90", "--save-scene=a.vlxscene", cwd=folder)


def json_facts(value, path=""):
    """The path of each key, as in `series[].id`, and its type where the value is not null."""
    if isinstance(value, list):
        for item in value:
            yield from json_facts(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, member in value.items():
            name = f"{path}.{key}".removeprefix(".")
            yield name
            if member is not None:
                yield f"{name}:{JSON_TYPES[type(member)]}"
            yield from json_facts(member, name)


def output_lines(folder):
    def json_line(name, *arguments):
        found = json.loads(output_of(CLI, *arguments, cwd=folder))
        return line("json", name, *dict.fromkeys(json_facts(found)))

    yield json_line("timing", *"render a.nii --timing --backend=cpu --size=8x8 -o a.png".split())
    for name, arguments in OUTPUTS.items():
        yield json_line(name, *arguments.split(), "--json")
        if name.startswith("measure"):
            heading = output_of(CLI, *arguments.split(), "--csv", cwd=folder).splitlines()[0]
            yield line("csv", name, *(f"{place}:{column}"
                                      for place, column in enumerate(heading.split(","))))


def lines():
    yield from option_lines()
    with tempfile.TemporaryDirectory() as folder:
        write_inputs(Path(folder))
        yield from output_lines(Path(folder))
