"""Tables between pandas and the compiled part. Only this module needs pandas, and only on use."""

from __future__ import annotations

import io
import math
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native

if TYPE_CHECKING:
    from pandas import DataFrame

    from ._native import _Rows

Table: TypeAlias = "DataFrame | Iterable[Mapping[str, Any]] | Mapping[str, Iterable[Any]]"

# Other numbers stay floats even where they are whole, so that an edit may put in a fraction.
_COUNTS = {"demand", "designs", "modules_used", "no.", "nodes", "products", "requirement", "units"}
# A configuration may be called 1 or NA, and a variant nothing at all.
_NAMES = ["variant", "config", "solver", "proof", "reason", "failure"]


def _require_pandas() -> None:
    try:
        import pandas  # noqa: F401
    except ImportError as error:
        raise ImportError(
            "famopt's tables need pandas: pip install pandas", name="pandas"
        ) from error


def frames(tables: Iterable[_Rows]) -> dict[str, DataFrame]:
    _require_pandas()
    import pandas

    found = {name: pandas.DataFrame(rows, columns=header) for name, header, rows in tables}
    for frame in found.values():
        for column in _COUNTS.intersection(frame.columns):
            if frame[column].dtype == float and (frame[column] % 1 == 0).all():
                frame[column] = frame[column].astype("int64")
    return found


def csv_frame(content: bytes) -> DataFrame:
    _require_pandas()
    import pandas

    # Before 3.1, pandas would otherwise misread a number's last digit.
    is_older = [int(part) for part in pandas.__version__.split(".")[:2]] < [3, 1]
    exact: dict[str, Any] = {"float_precision": "round_trip"} if is_older else {}
    frame: DataFrame = pandas.read_csv(
        io.BytesIO(content),
        dtype=dict.fromkeys(_NAMES, str),
        keep_default_na=False,
        na_values=[""],
        **exact,
    )
    for column in frame.columns.intersection(_NAMES):
        frame[column] = frame[column].fillna("").map(_native.unguarded)
    return frame


def rows(tables: Mapping[str, Table | None]) -> list[_Rows]:
    found = []
    for name, table in tables.items():
        if table is not None:
            header, records = _header_and_records(name, table)
            cells = [[_cell(value) for value in record] for record in records]
            found.append((name, [str(label) for label in header], cells))
    return found


def _header_and_records(name: str, table: Any) -> tuple[Iterable[Any], Iterable[Iterable[Any]]]:
    pandas = sys.modules.get("pandas")
    if pandas is not None and isinstance(table, pandas.DataFrame):
        # An index with a name is a column that was set aside.
        levels = [level for level in table.index.names if level not in (None, *table.columns)]
        table = table.reset_index(levels) if levels else table
        return table.columns, table.itertuples(index=False, name=None)
    if isinstance(table, Mapping) and all(map(_is_collection, table.values())):
        columns = [list(column) for column in table.values()]
        if len(set(map(len, columns))) > 1:
            raise _native.InputError(f"{name}: the columns differ in length")
        return table, zip(*columns, strict=True)
    records = list(table) if _is_collection(table) else [table]
    if not all(isinstance(record, Mapping) for record in records):
        raise TypeError(f"{name}: expected a DataFrame, a list of rows or a dictionary of columns")
    header = dict.fromkeys(label for record in records for label in record)
    return header, ([record.get(label) for label in header] for record in records)


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _cell(value: Any) -> str | float | list[str]:
    if _is_collection(value):
        names = [str(name) for name in value]
        return sorted(names) if isinstance(value, set | frozenset) else names
    pandas = sys.modules.get("pandas")
    if value is None or (pandas is not None and pandas.isna(value)):
        return math.nan
    # A whole number goes as text, since a long part number would lose digits as a float.
    if isinstance(value, Real | Decimal) and not isinstance(value, Integral):
        return float(value)
    return str(value)
