"""Lets properties and methods take Python's own values, and refuses those that are out of range.

Those are CSS colours, enum names, paths, matrices, arrays, images and the names of presets.
It works from the introspection data, so a new property or method needs nothing here.
"""

import enum
import functools
import numbers
import os
from typing import Any, Callable, Dict, Iterator, List, Optional, Tuple

from gi import _gi
from gi.module import get_introspection_module
from gi.repository import GLib, GObject

Converter = Callable[[Any], Any]
CHANNELS = ("red", "green", "blue", "alpha")
# The properties that hold the values and the labels of a volume, a scene, a view or a classifier.
# An array that is given to one takes the matrix of the first buffer in them, if it has its shape.
VALUES, LABELS = ("input", "primary", "buffer"), ("labels", "secondary")

_core = get_introspection_module("Volumex")


def color_channels(value: Any) -> Tuple[float, ...]:
    """Return the red, green, blue and alpha of a CSS string, a colour, or three or four numbers."""
    if isinstance(value, str):
        try:
            value = _core.Color.parse(value)[1]
        except GLib.Error as error:
            raise ValueError(error.message) from None
    if all(hasattr(value, name) for name in CHANNELS):
        value = tuple(getattr(value, name) for name in CHANNELS)
    try:
        levels = tuple(float(level) for level in value)
    except (TypeError, ValueError):
        raise TypeError(f"{value!r} is not a colour; give a CSS string or 3 or 4 numbers") from None
    if len(levels) not in (3, 4) or not all(0 <= level <= 1 for level in levels):
        raise ValueError(f"{value!r} is not a colour; give 3 or 4 numbers from 0 to 1")
    return (*levels, 1.0)[:4]


def _to_color(color_class: type, value: Any) -> Any:
    if value is None:
        return None
    color = color_class()
    for name, number in zip(CHANNELS, color_channels(value)):
        setattr(color, name, number)
    return color


def _to_enum(enum_class: Any, value: Any) -> Any:
    # They are Python's own enums from PyGObject 3.52 on.
    members = enum_class if issubclass(enum_class, enum.Enum) else (
        enum_class.__enum_values__.values())
    choices = {member.value_nick: member for member in members}
    if isinstance(value, str) and value.lower().replace("_", "-") in choices:
        return choices[value.lower().replace("_", "-")]
    if isinstance(value, (str, int)) and value not in choices.values():
        raise ValueError(f"{value!r} is not one of {', '.join(choices)}")
    return value


def _to_buffer(name: str, value: Any, like: Any = None) -> Any:
    if value is None or isinstance(value, GObject.Object):
        return value
    from gi.overrides import _volumex_images  # Only now is numpy needed.
    if name == "colors" and len(value) > 0 and isinstance(value[0], str):
        value = [color_channels(color) for color in value]
    return _volumex_images.to_argument(name, value, like)


def load_function(source: Any, function: Any) -> Any:
    """Merge a preset, or the file that has that name, into a transfer function, and return that."""
    presets = _core.TFFile.list_presets()
    if source not in presets and isinstance(source, str) and not os.path.exists(source):
        raise ValueError(f"{source!r} is neither a file nor one of {', '.join(presets)}")
    _core.TFFile(transfer_function=function, merge=True,
                 **{"preset" if source in presets else "path": source}).load()
    return function


def _to_function(value: Any, old: Any = None) -> Any:
    """The labels keep the names and colours that they had in the `old` function."""
    if not isinstance(value, (str, os.PathLike)):
        return value
    function = _core.TransferFunction()
    if old is not None:
        function.assign(old)
    load_function(value, function).clear_history()
    return function


def _to_path(value: Any) -> Any:
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _to_bytes(value: Any) -> Any:
    is_raw = isinstance(value, (bytes, bytearray, memoryview))
    return GLib.Bytes.new(bytes(value)) if is_raw else value


def _to_flat(value: Any) -> Any:
    """Join the rows of a matrix, or the points of a curve."""
    if value is None or len(value) == 0 or not hasattr(value[0], "__len__"):
        return value
    if any(len(row) != len(value[0]) for row in value):
        raise ValueError("the rows differ in length")
    return [number for row in value for number in row]


def _converter_for_gtype(gtype: Any, name: str) -> Optional[Converter]:
    if gtype.name == "VlxBuffer":
        return functools.partial(_to_buffer, name)
    if gtype.name == "VlxTransferFunction":
        return _to_function
    if gtype.name == "VlxColor":
        return lambda value: _to_color(gtype.pytype, value)  # Its override comes later.
    if gtype.name == "GdkRGBA":
        from gi.repository import Gdk  # Only the widgets have these, and they have loaded it.
        return functools.partial(_to_color, Gdk.RGBA)
    if gtype.name == "GBytes":
        return _to_bytes
    if gtype.is_a(GObject.TYPE_ENUM) and gtype.pytype is not None:
        return functools.partial(_to_enum, gtype.pytype)
    return _to_path if gtype == GObject.TYPE_STRING else None


def _converter_for_argument(type_info: Any, name: str) -> Optional[Converter]:
    tag = type_info.get_tag()
    if tag in (_gi.TypeTag.FILENAME, _gi.TypeTag.UTF8):
        return _to_path
    if tag == _gi.TypeTag.ARRAY and type_info.get_param_type(0).get_tag() == _gi.TypeTag.DOUBLE:
        return _to_flat
    interface = type_info.get_interface() if tag == _gi.TypeTag.INTERFACE else None
    if isinstance(interface, _gi.RegisteredTypeInfo):
        return _converter_for_gtype(interface.get_g_type(), name)
    return None


def _spread_color(names: List[str], args: tuple, kwargs: Dict[str, Any]) -> tuple:
    """Lets one colour stand for the arguments red, green and blue.

    Its alpha is the opacity that follows them, unless that is given too.
    """
    first = names.index("red")
    if "color" in kwargs:
        for name, level in zip(names[first:], color_channels(kwargs.pop("color"))):
            kwargs.setdefault(name, level)
    elif len(args) > first and not isinstance(args[first], numbers.Number):
        *rgb, alpha = color_channels(args[first])
        if len(args) == first + 1:
            kwargs.setdefault(names[first + 3], alpha)
        return (*args[:first], *rgb, *args[first + 1:])
    return args


def _paint_vertices(names: List[str], args: tuple, kwargs: Dict[str, Any]) -> tuple:
    """Lets one CSS colour stand for the colours of all the vertices."""
    given = {**dict(zip(names, args)), **kwargs}
    if not isinstance(given.get("colors"), str) or "vertices" not in given:
        return args
    vertices = _to_buffer("vertices", given["vertices"])
    count = vertices.get_size_x() * vertices.get_size_y() * vertices.get_size_z()
    kwargs.update(given, vertices=vertices, colors=[color_channels(given["colors"])] * count)
    return (kwargs.pop("self"),) if "self" in kwargs else ()


def _ask(info: Any, *names: str) -> Any:
    """Call the first of these methods that it has: later releases of PyGObject renamed some."""
    return next(getattr(info, name) for name in names if hasattr(info, name))()


def _type_of(argument: Any) -> Any:
    return _ask(argument, "get_type_info", "get_type")


def _list_inputs(function: Any) -> List[Any]:
    arguments = function.get_arguments()
    lengths = {_ask(_type_of(argument), "get_array_length_index", "get_array_length")
               for argument in arguments}
    return [argument for index, argument in enumerate(arguments)
            if argument.get_direction() != _gi.Direction.OUT and index not in lengths]


def _converting(function: Any) -> Any:
    """Wrap an introspected function so that it converts its arguments, if it has such ones."""
    inputs = {argument.get_name(): _type_of(argument) for argument in _list_inputs(function)}
    names = ["self", *inputs] if function.is_method() else list(inputs)
    converters = {name: converter for name, type_info in inputs.items()
                  if (converter := _converter_for_argument(type_info, name)) is not None}
    reshape = (_spread_color if "red" in names[:-3] else
               _paint_vertices if {"vertices", "colors"} <= set(names) else None)
    if not converters and reshape is None:
        return None

    def convert(name: str, value: Any) -> Any:
        return converters[name](value) if name in converters else value

    @functools.wraps(function, assigned=("__name__", "__doc__"), updated=())
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        if reshape is not None:
            args = reshape(names, args, kwargs)
        return function(*map(convert, names, args), *args[len(names):],
                        **{name: convert(name, value) for name, value in kwargs.items()})

    return wrapper if function.is_method() else staticmethod(wrapper)


def _setting(cls: Any, function: Any) -> Any:
    """Wrap set_x(value) so that it takes what the property x does, if there is such a property."""
    inputs, name = _list_inputs(function), function.get_name()[len("set_"):]
    if not (function.get_name().startswith("set_") and function.is_method() and len(inputs) == 1
            and not function.can_throw_gerror() and cls.find_property(name.replace("_", "-"))):
        return None

    @functools.wraps(function, assigned=("__name__", "__doc__"), updated=())
    def wrapper(self: Any, *args: Any, **kwargs: Any) -> Any:
        return function(self, *(_property_value(self, name, value) for value in args),
                        **{key: _property_value(self, name, kwargs[key]) for key in kwargs})

    return wrapper


def _check_range(owner: Any, pspec: Any, value: Any) -> None:
    """GObject would only print a warning, and keep the old value."""
    if not hasattr(pspec, "minimum") or isinstance(value, bytes):
        return
    try:
        number = value if isinstance(value, int) else float(value)
    except (TypeError, ValueError):
        raise TypeError(f"{type(owner).__name__}.{pspec.name.replace('-', '_')} takes a number, "
                        f"not {value!r}") from None
    if not pspec.minimum <= number <= pspec.maximum:
        raise ValueError(f"{type(owner).__name__}.{pspec.name.replace('-', '_')} must be from "
                         f"{pspec.minimum:.10g} to {pspec.maximum:.10g}, not {value!r}")


def _property_value(owner: Any, name: str, value: Any,
                    present: Optional[Callable[[str], Any]] = None) -> Any:
    """`present` gives the value that another property has, if the owner is not to be asked."""
    pspec = type(owner).find_property(name.replace("_", "-"))
    if pspec is None:
        return value
    _check_range(owner, pspec, value)
    is_model = value is None or isinstance(value, GObject.Object)
    present = present or functools.partial(_get_if_there, owner)
    if pspec.value_type.name == "VlxBuffer" and not is_model:
        buffers = map(present, VALUES + LABELS if pspec.name in VALUES + LABELS else ())
        return _to_buffer(pspec.name, value,
                          next((each for each in buffers if each and not each.is_empty()), None))
    if pspec.value_type.name == "VlxTransferFunction" and not is_model:
        return _to_function(value, present(pspec.name))
    converter = _converter_for_gtype(pspec.value_type, pspec.name)
    return converter(value) if converter is not None else value


def _get_if_there(owner: Any, name: str) -> Any:
    return owner.get_property(name) if type(owner).find_property(name) is not None else None


def _property_values(owner: Any, values: Dict[str, Any], is_new: bool) -> Dict[str, Any]:
    """Labels come last, since they may take their place from another of the values."""
    converted: Dict[str, Any] = {}

    def present(name: str) -> Any:
        return converted.get(name) or (None if is_new else _get_if_there(owner, name))

    for name in sorted(values, key=lambda name: name in LABELS):
        converted[name] = _property_value(owner, name, values[name], present)
    return {name: converted[name] for name in values}


class _Props:
    """Stands in for an object's `props`, and converts what is assigned."""

    def __init__(self, owner: Any, props: Any) -> None:
        vars(self).update(_owner=owner, _props=props)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._props, name)

    def __setattr__(self, name: str, value: Any) -> None:
        held = _property_value(self._owner, name, value)  # PyGObject warns of a temporary.
        setattr(self._props, name, held)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._props)

    def __len__(self) -> int:
        return len(self._props)

    def __dir__(self) -> List[str]:
        return dir(self._props)


class _PropsDescriptor:
    def __get__(self, instance: Any, owner: type) -> Any:
        props = vars(_gi.GObject)["props"].__get__(instance, owner)
        return props if instance is None else _Props(instance, props)


def _convert_properties(cls: Any) -> None:
    base = cls.__bases__[0]

    def __init__(self: Any, *args: Any, **values: Any) -> None:
        base.__init__(self, *args, **_property_values(self, values, is_new=True))

    def set_properties(self: Any, **values: Any) -> None:
        base.set_properties(self, **_property_values(self, values, is_new=False))

    def set_property(self: Any, name: str, value: Any) -> None:
        held = _property_value(self, name, value)
        base.set_property(self, name, held)

    cls.__init__ = __init__
    cls.set_properties = set_properties
    cls.set_property = set_property
    cls.props = _PropsDescriptor()


def convert_values(namespace: str) -> Dict[str, Any]:
    """Extend every class of a namespace in place; return the wrappers for its plain functions."""
    module = get_introspection_module(namespace)
    infos = _gi.Repository.get_default().get_infos(namespace)
    functions = {}
    for info in infos:
        if isinstance(info, _gi.EnumInfo):
            getattr(module, info.get_name())  # This gives its GType a Python class.
    for info in infos:
        if isinstance(info, _gi.ObjectInfo):
            cls = getattr(module, info.get_name())
            _convert_properties(cls)
            for method in info.get_methods():
                function = getattr(cls, method.__name__)
                wrapper = _setting(cls, function) or _converting(function)
                if wrapper is not None:
                    setattr(cls, method.__name__, wrapper)
        elif isinstance(info, _gi.FunctionInfo):
            wrapper = _converting(info)
            if wrapper is not None:
                functions[info.get_name()] = wrapper.__func__
    return functions
