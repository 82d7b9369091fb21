"""Checking the arguments that a Python script gives against a method's annotations."""

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from types import UnionType
from typing import Any, Literal, ParamSpec, TypeVar, Union, get_args, get_origin

from editdesk.model.errors import BadInput
from editdesk.model.metadata.script_values import as_text

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def checked(method: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """An argument of the wrong type is `BadInput`, before anything is done."""
    signature = inspect.signature(method)

    @wraps(method)
    def check_and_call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        for name, value in signature.bind(*args, **kwargs).arguments.items():
            parameter = signature.parameters[name]
            if parameter.annotation is not parameter.empty:
                for one in value if parameter.kind is parameter.VAR_POSITIONAL else [value]:
                    _check(name, one, parameter.annotation)
        return method(*args, **kwargs)

    return check_and_call


def _check(name: str, value: object, annotation: Any) -> None:
    choices = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
    fitting = next((choice for choice in choices if _is_a(value, choice)), None)
    if fitting is None:
        raise BadInput(f"{name} cannot take the {type(value).__name__} that was given; give {_in_words(choices[0])}.")
    if fitting is str and os.PathLike[str] not in choices:  # a path may be in any encoding
        as_text(name, value)
    elif isinstance(value, Mapping) and get_origin(fitting) is Mapping:
        for key, item in value.items():
            _check(f"A key of {name}", key, get_args(fitting)[0])
            _check(f"A value of {name}", item, get_args(fitting)[1])
    elif isinstance(value, Sequence) and get_origin(fitting) is Sequence:
        for item in value:
            _check(f"A value of {name}", item, get_args(fitting)[0])


def _is_a(value: object, annotation: Any) -> bool:
    if annotation is bool:
        return not isinstance(value, str)  # "no" would count as true
    if get_origin(annotation) is Literal:
        return isinstance(value, str)  # whatever reads it names the choices
    return annotation is Any or isinstance(value, get_origin(annotation) or annotation)


def _in_words(annotation: Any) -> str:
    names = {bool: "True or False", int: "a whole number", Mapping: "a dictionary"}
    return names.get(get_origin(annotation) or annotation, "a text")
