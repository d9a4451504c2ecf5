"""What is written in Python: the volumex package, and the overrides' additions to the classes."""

import inspect

import volumex
from volumex import Volumex, VolumexGtk

from describe import line

OUR_MODULES = ("volumex._viewer", "gi.overrides.Volumex", "gi.overrides.VolumexGtk")


def function_line(name, function):
    """Its range is the least and the most arguments that a call can have, but for keywords."""
    facts, least, most = [], 0, 0
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            facts.append("*" if each.kind == each.VAR_POSITIONAL else "**")
            continue
        is_positional, has_default = each.kind != each.KEYWORD_ONLY, each.default is not each.empty
        least, most = least + (not has_default), most + is_positional
        facts += [each.name, is_positional and f"{place}:{each.name}",
                  has_default and f"{each.name}={each.default}"]
    return line("python", name, *facts, f"range={least}..{most}")


def member_lines(cls):
    """A name that starts with an underscore is public only if it also ends in one."""
    for name, member in vars(cls).items():
        function = getattr(member, "fget", None) or getattr(member, "__func__", member)
        is_public = not name.startswith("_") or name.endswith("_")
        if not (is_public and inspect.isfunction(function) and function.__module__ in OUR_MODULES):
            continue
        if isinstance(member, property):
            yield line("python", f"{cls.__name__}.{name}", "read", member.fset and "write")
        elif (cls, name) != (volumex.Viewer, "__init__"):  # Only show() makes a viewer.
            yield function_line(f"{cls.__name__}.{name}", function)


def lines():
    yield function_line("volumex.show", volumex.show)
    yield function_line("Volumex.show", Volumex.show)
    widgets = [name for name in dir(VolumexGtk) if name[0].isupper() and hasattr(volumex, name)]
    for name in [*dir(volumex), *widgets, "__version__"]:
        member = getattr(volumex, name)
        if name != "show":
            yield line("python", f"volumex.{name}")
        if inspect.isclass(member):
            yield from member_lines(member)
