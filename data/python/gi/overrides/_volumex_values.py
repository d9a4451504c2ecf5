"""Lets properties and methods take Python's own values: CSS colours, enum names, paths, matrices.

It works from the introspection data, so a new property or method needs nothing here.
"""

import functools
import os
from typing import Any, Callable, Dict, Iterator, List, Optional, Tuple

from gi import _gi
from gi.module import get_introspection_module
from gi.repository import GLib, GObject

Converter = Callable[[Any], Any]
CHANNELS = ("red", "green", "blue", "alpha")

_core = get_introspection_module("Volumex")


def color_channels(value: Any) -> Tuple[float, ...]:
    """Return the red, green, blue and alpha of a CSS string, a colour, or three or four numbers."""
    if isinstance(value, str):
        try:
            value = _core.Color.parse(value)[1]
        except GLib.Error as error:
            raise ValueError(error.message) from None
    if all(hasattr(value, name) for name in CHANNELS):
        return tuple(getattr(value, name) for name in CHANNELS)
    try:
        numbers = tuple(float(number) for number in value)
    except (TypeError, ValueError):
        raise TypeError(f"{value!r} is not a colour; give a CSS string or 3 or 4 numbers") from None
    if len(numbers) not in (3, 4) or not all(0 <= number <= 1 for number in numbers):
        raise ValueError(f"{value!r} is not a colour; give 3 or 4 numbers from 0 to 1")
    return (*numbers, 1.0)[:4]


def _to_color(color_class: type, value: Any) -> Any:
    if value is None or isinstance(value, color_class):
        return value
    color = color_class()
    for name, number in zip(CHANNELS, color_channels(value)):
        setattr(color, name, number)
    return color


def _to_enum(enum_class: Any, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    choices = {member.value_nick: member for member in enum_class.__enum_values__.values()}
    nick = value.lower().replace("_", "-")
    if nick not in choices:
        raise ValueError(f"{value!r} is not one of {', '.join(choices)}")
    return choices[nick]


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


def _converter_for_gtype(gtype: Any) -> Optional[Converter]:
    if gtype.name == "VlxColor":
        return functools.partial(_to_color, gtype.pytype)
    if gtype.name == "GdkRGBA":
        from gi.repository import Gdk  # Only the widgets have these, and they have loaded it.
        return functools.partial(_to_color, Gdk.RGBA)
    if gtype.name == "GBytes":
        return _to_bytes
    if gtype.is_a(GObject.TYPE_ENUM) and gtype.pytype is not None:
        return functools.partial(_to_enum, gtype.pytype)
    return _to_path if gtype == GObject.TYPE_STRING else None


def _converter_for_argument(type_info: Any) -> Optional[Converter]:
    tag = type_info.get_tag()
    if tag in (_gi.TypeTag.FILENAME, _gi.TypeTag.UTF8):
        return _to_path
    if tag == _gi.TypeTag.ARRAY and type_info.get_param_type(0).get_tag() == _gi.TypeTag.DOUBLE:
        return _to_flat
    interface = type_info.get_interface() if tag == _gi.TypeTag.INTERFACE else None
    if isinstance(interface, _gi.RegisteredTypeInfo):
        return _converter_for_gtype(interface.get_g_type())
    return None


def _converting(function: Any) -> Any:
    """Wrap an introspected function so that it converts its arguments, if it has such ones."""
    arguments = function.get_arguments()
    lengths = {argument.get_type().get_array_length() for argument in arguments}
    names: List[str] = ["self"] if function.is_method() else []
    converters: Dict[str, Converter] = {}
    for index, argument in enumerate(arguments):
        if argument.get_direction() != _gi.Direction.OUT and index not in lengths:
            names.append(argument.get_name())
            converter = _converter_for_argument(argument.get_type())
            if converter is not None:
                converters[argument.get_name()] = converter
    if not converters:
        return None

    def convert(name: str, value: Any) -> Any:
        return converters[name](value) if name in converters else value

    @functools.wraps(function, assigned=("__name__", "__doc__"), updated=())
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        return function(*map(convert, names, args), *args[len(names):],
                        **{name: convert(name, value) for name, value in kwargs.items()})

    return wrapper if function.is_method() else staticmethod(wrapper)


def _property_value(owner: Any, name: str, value: Any) -> Any:
    pspec = type(owner).find_property(name.replace("_", "-"))
    converter = _converter_for_gtype(pspec.value_type) if pspec is not None else None
    return converter(value) if converter is not None else value


class _Props:
    """Stands in for an object's `props`, and converts what is assigned."""

    def __init__(self, owner: Any, props: Any) -> None:
        vars(self).update(_owner=owner, _props=props)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._props, name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._props, name, _property_value(self._owner, name, value))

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

    def converted(self: Any, values: Dict[str, Any]) -> Dict[str, Any]:
        return {name: _property_value(self, name, value) for name, value in values.items()}

    def __init__(self: Any, *args: Any, **values: Any) -> None:
        base.__init__(self, *args, **converted(self, values))

    def set_properties(self: Any, **values: Any) -> None:
        base.set_properties(self, **converted(self, values))

    def set_property(self: Any, name: str, value: Any) -> None:
        base.set_property(self, name, _property_value(self, name, value))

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
                wrapper = _converting(getattr(cls, method.__name__))
                if wrapper is not None:
                    setattr(cls, method.__name__, wrapper)
        elif isinstance(info, _gi.FunctionInfo):
            wrapper = _converting(info)
            if wrapper is not None:
                functions[info.get_name()] = wrapper.__func__
    return functions
