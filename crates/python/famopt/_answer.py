"""The answer to one problem."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from . import _tables

if TYPE_CHECKING:
    from pandas import DataFrame

    from ._native import _Shown


class Design(TypedDict):
    """Each product's modules, and the units of each module that each site makes."""

    boms: dict[str, list[str]]
    production: dict[str, dict[str, int]]


class Answer:
    """What `solve` or `explain` found. `print` gives the command's text, and a notebook tables.

    Attributes:
        status: "optimal" (proved within the gap), "feasible" (a design, with no such proof),
            "infeasible" (proved to have no design) or "unknown" (no design and no proof).
        cost: The cost of the design, which has passed the checker; None without one.
        bound: No design costs less; None if no bound is known.
        design: `{"boms": {product: [module]}, "production": {module: {site: units}}}`, or None.
        reason: Why there is no design, and what would allow one; None if there is one.
    """

    def __init__(self, shown: _Shown) -> None:
        self._shown = shown
        data = self.to_dict()
        self.status: Literal["optimal", "feasible", "infeasible", "unknown"] = data["status"]
        self.cost: float | None = data["cost"]
        self.bound: float | None = data["bound"]
        self.design: Design | None = data["design"]
        self.reason: str | None = data.get("reason")

    @property
    def tables(self) -> dict[str, DataFrame]:
        """The sheets of the answer's workbook as new DataFrames, by name. This needs pandas."""
        return _tables.frames(self._shown["tables"])

    def to_dict(self) -> dict[str, Any]:
        """All that the command prints with `--json`, as a new dictionary."""
        data: dict[str, Any] = json.loads(self._shown["json"])
        return data

    def to_html(self) -> str:
        """The whole page, with its pictures. It needs no other file."""
        return self._shown["page"]

    def _repr_html_(self) -> str:
        return self._shown["fragment"]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Answer):
            return NotImplemented
        return self._shown["json"] == other._shown["json"]

    def __hash__(self) -> int:
        return hash(self._shown["json"])

    def __str__(self) -> str:
        return self._shown["text"].rstrip()

    def __repr__(self) -> str:
        return f"<famopt.Answer: {self.status}, cost {self.cost}, bound {self.bound}>"
