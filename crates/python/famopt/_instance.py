"""A product family, and the ways to get one."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _native, _tables
from ._call import StrPath, existing, received, to_json
from ._tables import Table

if TYPE_CHECKING:
    from pandas import DataFrame


class Instance:
    """A valid product family: its functions, products, modules and sites.

    Get one from `read`, `generate`, `propose`, `from_dict` or `from_tables`. It never changes: to
    edit it, change what `to_dict` or `to_tables` gives, and make another. Two instances are equal
    if their data are, whatever their names.
    """

    def __init__(self, family: _native.Family) -> None:
        if not isinstance(family, _native.Family):
            raise TypeError("use famopt.read, Instance.from_dict or Instance.from_tables")
        self._family = family

    @staticmethod
    def from_dict(data: Mapping[str, Any], *, name: str = "family") -> Instance:
        """Reads a dictionary with the fields of an instance's JSON, such as `to_dict` gives."""
        return received(_native.from_json(name, to_json("data", data)), Instance)

    @staticmethod
    def from_tables(
        products: Table | Mapping[str, Table],
        modules: Table | None = None,
        supply: Table | None = None,
        sites: Table | None = None,
        *,
        name: str = "family",
        **others: Table | None,
    ) -> Instance:
        """Reads tables with the columns of a workbook's sheets, by the same rules.

        Give the tables one by one, or as one dictionary such as `to_tables` gives. The `others`
        are `functions` and `rules`. A table is a DataFrame, a list of rows that are dictionaries,
        or a dictionary of columns. A cell of functions is a list, or text with commas. Errors
        count rows from 0, as `iloc` does.
        """
        tables: dict[str, Any] = {"modules": modules, "supply": supply, "sites": sites, **others}
        is_all = isinstance(products, Mapping) and all(table is None for table in tables.values())
        tables.update(products if is_all else {"products": products})  # type: ignore[arg-type]
        return received(_native.from_tables(name, _tables.rows(tables)), Instance)

    @property
    def name(self) -> str:
        """What answers and a sweep's results call it."""
        return self._family.name()

    def to_dict(self) -> dict[str, Any]:
        """The family as a new dictionary, with the fields of its JSON."""
        data: dict[str, Any] = json.loads(self._family.json())
        return data

    def to_tables(self) -> dict[str, DataFrame]:
        """The sheets of the family's workbook as new DataFrames, by name. This needs pandas."""
        return _tables.frames(self._family.tables())

    def write(self, path: StrPath, *, force: bool = False) -> None:
        """Writes a .json or .xlsx file, or a folder of CSV files. Only `force` replaces a file."""
        self._family.write(path, force)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return self._family.json() == other._family.json()

    def __hash__(self) -> int:
        return hash(self._family.json())

    def __repr__(self) -> str:
        return f"<famopt.{type(self).__name__} {self.name!r}: {self._family.totals()}>"


class Proposal(Instance):
    """A family with the catalogue that `propose` made for it.

    Attributes:
        complete: Whether it has every useful module, so that its optimum is that of all modules.
        cost: The cost of the best design that the search met. A complete catalogue needs no search.
        summary: The same in words.
    """

    def __init__(
        self, family: _native.Family, complete: bool, cost: float | None, summary: str
    ) -> None:
        super().__init__(family)
        self.complete = complete
        self.cost = cost
        self.summary = summary


def read(path: StrPath) -> Instance:
    """Reads a family from a JSON file, a workbook (.xlsx, .ods, .xls) or a folder of CSV files.

    What the reader passes over or has to guess is a `FamoptWarning`, and a fault is an
    `InputError` that names the file and the place.
    """
    return received(_native.read(existing(path)), Instance)


def generate(
    experiment: StrPath, config: str, replicate: int = 1, *, variant: str | None = None
) -> Instance:
    """Makes one instance of an experiment.

    Args:
        experiment: An experiment file, or the name of a shipped one such as "paper".
        config: The cost configuration, such as "C14", or the name of an instance file.
        replicate: Which draw of the family, from 1.
        variant: The variant, where the experiment has several.
    """
    return received(_native.generate(locals()), Instance)


def native_family(family: Instance | StrPath) -> _native.Family:
    if not isinstance(family, Instance | str | os.PathLike):
        raise TypeError(f"expected a famopt.Instance or a path, not {type(family).__name__}")
    return (family if isinstance(family, Instance) else read(family))._family
