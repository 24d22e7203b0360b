"""The keywords of a call, as the compiled part takes them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from ._answer import Answer
from ._call import StrPath, to_json
from ._command import installed_program

Names: TypeAlias = str | Iterable[str]
AnyDesign: TypeAlias = Answer | Mapping[str, Any] | StrPath


def keywords(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """A function's `locals()`, with each design as a path or as JSON, and the workers' program."""
    ready = {**arguments, "program": installed_program()}
    for key in ("design", "keep", "baseline"):
        design = ready.get(key)
        if isinstance(design, Answer):
            design = {"cost": design.cost, "design": design.design}
        if not isinstance(design, str | os.PathLike | None):
            ready[key] = to_json(key, design).encode()
    return ready
