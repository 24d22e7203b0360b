"""A results folder."""

from __future__ import annotations

import json
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native, _tables
from ._call import StrPath, existing

if TYPE_CHECKING:
    from pandas import DataFrame


class Results:
    """What `run`, `compare` or `sweep` wrote. A later run in that folder does not change it.

    Attributes:
        path: The results folder, which also has `report.html` and the designs. It is None after a
            dry run or a submission to Slurm, which solve nothing and have no tables.
        summary: What the command prints at its end. It is empty after `load`.
    """

    def __init__(self, path: Path | None, summary: str = "") -> None:
        self.path = path
        self.summary = summary
        patterns = ["manifest.json", "*.csv", "tables/*.csv"]
        self._files = {
            file.relative_to(path).as_posix(): file.read_bytes()
            for pattern in patterns
            if path is not None
            for file in sorted(path.glob(pattern))
        }

    @cached_property
    def solves(self) -> DataFrame:
        """One row for each solve, with the columns of `solves.csv`. This needs pandas."""
        return _tables.csv_frame(self._file("solves.csv"))

    @cached_property
    def timings(self) -> DataFrame:
        """What each solve took, in the order of `solves`. This needs pandas."""
        return _tables.csv_frame(self._file("timings.csv"))

    @cached_property
    def tables(self) -> dict[str, DataFrame]:
        """The report's tables by name, such as "gap" or a sweep's "savings". This needs pandas."""
        names = [name for name in self._files if name.startswith("tables/")]
        return {Path(name).stem: _tables.csv_frame(self._files[name]) for name in names}

    @cached_property
    def manifest(self) -> dict[str, Any]:
        """The experiment, the versions and the hardware that the results come from."""
        manifest: dict[str, Any] = json.loads(self._file("manifest.json"))
        return manifest

    def _file(self, name: str) -> bytes:
        if name not in self._files:
            place = (
                "nothing was solved here, so there" if self.path is None else f"{self.path}: there"
            )
            raise _native.InputError(f"{place} is no {name}")
        return self._files[name]

    def __str__(self) -> str:
        return self.summary or repr(self)

    def __repr__(self) -> str:
        return f"<famopt.Results: {self.path or self.summary}>"


def load(path: StrPath) -> Results:
    """Opens a results folder, such as "results/paper", of this or any earlier version."""
    _native.validate_results(existing(path))
    return Results(Path(path))
