"""What goes into the compiled part, and how its replies become values, warnings and exceptions."""

from __future__ import annotations

import inspect
import json
import os
import warnings
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, TypeAlias, TypeVar

from ._native import InputError

StrPath: TypeAlias = str | os.PathLike[str]

_Native = TypeVar("_Native")
_Value = TypeVar("_Value")


class FamoptWarning(UserWarning):
    """Something that famopt passed over, had to guess or could not do."""


class MissingFileError(InputError, FileNotFoundError):
    """Bad input that is also what Python raises for a path with nothing at it."""


def existing(path: StrPath) -> StrPath:
    if not os.path.exists(os.fspath(path)):
        raise MissingFileError(f"{os.fspath(path)}: there is no such file or folder")
    return path


def received(
    reply: tuple[_Native, list[str], BaseException | None], make: Callable[[_Native], _Value]
) -> _Value:
    """Issues the reply's warnings, and gives its value or raises what interrupted the work."""
    native, messages, error = reply
    value = make(native)
    for message in messages:
        warnings.warn(message, FamoptWarning, stacklevel=_frames_to_caller())
    if error is not None:
        vars(error)["partial"] = value
        raise error
    return value


def _frames_to_caller() -> int:
    frame, frames = inspect.currentframe(), 0
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, frames = frame.f_back, frames + 1
    return frames


def to_json(origin: str, value: Mapping[str, Any]) -> str:
    """`value` as JSON, with NumPy's numbers and Python's other collections as plain ones."""

    def plain(other: Any) -> Any:
        if hasattr(other, "tolist"):
            return other.tolist()
        if isinstance(other, Decimal):
            return float(other)
        if isinstance(other, Mapping):
            return dict(other)
        if isinstance(other, set | frozenset):
            return sorted(other, key=str)
        # No field takes this, so the reader refuses it and says where it is.
        return {repr(other): None}

    if not isinstance(value, Mapping):
        raise TypeError(f"{origin}: expected a dictionary, not {type(value).__name__}")
    return json.dumps(value, default=plain)
