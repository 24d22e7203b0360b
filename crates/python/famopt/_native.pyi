from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias, TypedDict, TypeVar, final

from typing_extensions import Self

__all__ = [
    "VERSION",
    "CheckError",
    "Family",
    "InputError",
    "RunError",
    "check",
    "check_certificate",
    "compare",
    "explain",
    "from_json",
    "from_tables",
    "generate",
    "main",
    "propose",
    "read",
    "run",
    "solve",
    "solvers",
    "sweep",
    "unguarded",
    "validate_results",
]

_T = TypeVar("_T")
_Path: TypeAlias = str | PathLike[str]
_Keywords: TypeAlias = Mapping[str, Any]
_Reply: TypeAlias = tuple[_T, list[str], BaseException | None]
_Rows: TypeAlias = tuple[str, list[str], list[list[str | float | list[str]]]]
_Ran: TypeAlias = tuple[Path | None, str]

class _Shown(TypedDict):
    json: str
    text: str
    page: str
    fragment: str
    tables: list[_Rows]
    failure: OSError | None

class _Proposed(TypedDict):
    family: Family
    complete: bool
    cost: float | None
    summary: str

class _Entry(TypedDict):
    name: str
    version: str | None
    about: str
    options: list[tuple[str, str, str]]

VERSION: str

class InputError(ValueError): ...
class CheckError(ValueError): ...
class RunError(RuntimeError): ...

@final
class Family:
    def __new__(cls, name: str, json: str, warnings: list[str], path: _Path | None) -> Self: ...
    def __reduce__(self) -> tuple[type[Self], tuple[str, str, list[str], Path | None]]: ...
    def name(self) -> str: ...
    def totals(self) -> str: ...
    def json(self) -> str: ...
    def tables(self) -> list[_Rows]: ...
    def write(self, path: _Path, force: bool) -> None: ...

def main(program: _Path | None, words: list[str]) -> int: ...
def read(path: _Path) -> _Reply[Family]: ...
def from_json(name: str, json: str) -> _Reply[Family]: ...
def from_tables(name: str, tables: list[_Rows]) -> _Reply[Family]: ...
def generate(keywords: _Keywords) -> _Reply[Family]: ...
def solve(family: Family, keywords: _Keywords) -> _Reply[_Shown]: ...
def explain(family: Family, keywords: _Keywords) -> _Reply[_Shown]: ...
def check(family: Family, keywords: _Keywords) -> float: ...
def check_certificate(family: Family, keywords: _Keywords) -> _Reply[float | None]: ...
def propose(orders: Family | _Path | list[_Rows], keywords: _Keywords) -> _Reply[_Proposed]: ...
def solvers() -> list[_Entry]: ...
def run(keywords: _Keywords) -> _Reply[_Ran]: ...
def compare(keywords: _Keywords) -> _Reply[_Ran]: ...
def sweep(family: Family, keywords: _Keywords) -> _Reply[_Ran]: ...
def validate_results(folder: _Path) -> None: ...
def unguarded(field: str) -> str: ...
