"""What is asked of one family."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

from . import _native, _tables
from ._answer import Answer
from ._call import StrPath, existing, received
from ._instance import Instance, Proposal, native_family
from ._keywords import AnyDesign, Names, keywords
from ._tables import Table

if TYPE_CHECKING:
    from ._native import _Reply, _Rows, _Shown


def solve(
    family: Instance | StrPath,
    strategy: str,
    max_time: float,
    *,
    time_limit: float | None = None,
    gap: float = 1e-4,
    threads: int | None = None,
    solver: str = "native",
    options: Mapping[str, object] | None = None,
    solvers_from: StrPath | None = None,
    formulation: str = "auto",
    seed: int = 0,
    iterations: int | None = None,
    max_modules: int | None = None,
    without_module: Names | None = None,
    without_site: Names | None = None,
    demand: float | None = None,
    keep: AnyDesign | None = None,
    baseline: AnyDesign | None = None,
    statistics: bool = False,
    certificate: StrPath | None = None,
    out: StrPath | Iterable[StrPath] | None = None,
    quiet: bool = True,
) -> Answer:
    """Finds the cheapest design of a family, or says why there is none.

    Other threads run meanwhile. Ctrl-C ends the search and raises `KeyboardInterrupt`, whose
    attribute `partial` is the answer so far. A problem with no design is an answer, not an error.

    Args:
        family: An instance, or a path for `read`.
        strategy: What a bill of materials may hold: "basic", "red", "st" or "stred", the last
            three with an optional limit as in "st2".
        max_time: The longest that assembling a product may take.
        time_limit: Seconds after which the search ends, with the best design so far.
        gap: The relative gap between cost and bound that counts as optimal.
        threads: By default all cores, or 1 for a general MILP solver or a program.
        solver: One of the names that `solvers()` lists, or one from `solvers_from`.
        options: The solver's own options, such as `{"tabu": False}`.
        solvers_from: A TOML file with algorithms, solvers and setups of your own.
        formulation: The model that a MILP solver gets: "paper", "strong", "flow" or "auto".
        seed: The seed of the solver's random choices.
        iterations: Ends the tabu search after so many iterations, which makes it repeatable.
        max_modules: Use at most this many different modules, in place of the family's own cap.
        without_module: Do without this module, or these.
        without_site: Do without this site, or these.
        demand: Multiply each demand by this, and round it to a whole number.
        keep: Allow only the modules and sites of this answer, design or JSON file.
        baseline: Report the saving against this answer, design or JSON file.
        statistics: Also give each search's share of the work, its nodes and its bound.
        certificate: Also write a proof of the bound to this file, for `check_certificate`.
        out: Also write the answer to .xlsx, .html, .csv or .json files, or to a folder.
        quiet: If false, print the progress of a long solve on standard error.
    """
    return _answer(_native.solve(native_family(family), keywords(locals())))


def explain(
    family: Instance | StrPath,
    strategy: str,
    max_time: float,
    *,
    time_limit: float | None = 60,
    gap: float = 1e-4,
    threads: int | None = None,
    solver: str = "native",
    options: Mapping[str, object] | None = None,
    solvers_from: StrPath | None = None,
    formulation: str = "auto",
    seed: int = 0,
    iterations: int | None = None,
    max_modules: int | None = None,
    without_module: Names | None = None,
    without_site: Names | None = None,
    demand: float | None = None,
    keep: AnyDesign | None = None,
    baseline: AnyDesign | None = None,
    out: StrPath | Iterable[StrPath] | None = None,
    quiet: bool = True,
) -> Answer:
    """Solves a family, and says what each module, site and capacity is worth.

    The answer's tables also have the modules that nearly made it, what 30% more or less demand
    would do, and the cost of having fewer modules. A figure that is not proved in the time is a
    range. The arguments are those of `solve`, but `time_limit` and `threads` are for all the
    solves together.
    """
    return _answer(_native.explain(native_family(family), keywords(locals())))


def _answer(reply: _Reply[_Shown]) -> Answer:
    shown, messages, interrupt = reply
    failure, shown["failure"] = shown["failure"], None
    return received((shown, messages, interrupt or failure), Answer)


def check(
    family: Instance | StrPath,
    design: AnyDesign | None,
    strategy: str = "stred",
    max_time: float | None = None,
    *,
    max_modules: int | None = None,
    without_module: Names | None = None,
    without_site: Names | None = None,
    demand: float | None = None,
    keep: AnyDesign | None = None,
) -> float:
    """Gives the cost of a design, or raises `CheckError` with the first rule that it breaks.

    `design` is an answer, a dictionary such as `Answer.design`, or a JSON file. The defaults are
    the loosest strategy and no limit on time. The other arguments are those of `solve`.
    """
    return _native.check(native_family(family), keywords(locals()))


def check_certificate(
    family: Instance | StrPath,
    certificate: StrPath,
    strategy: str,
    max_time: float,
    *,
    gap: float = 1e-4,
    max_modules: int | None = None,
    without_module: Names | None = None,
    without_site: Names | None = None,
    demand: float | None = None,
    keep: AnyDesign | None = None,
) -> float | None:
    """Follows a proof that `solve` wrote, without trusting the solver.

    Gives the cost that is proved optimal within `gap`, or None if the proof shows that there is no
    design. Otherwise it raises `CheckError`. The other arguments are those of `solve`.
    """
    existing(certificate)
    reply = _native.check_certificate(native_family(family), keywords(locals()))
    return received(reply, lambda cost: cost)


def propose(
    orders: StrPath | Mapping[str, Table] | Instance,
    strategy: str,
    max_time: float,
    *,
    module_cost: float = 0,
    handling_cost: float = 0,
    modules: int = 500,
    time_limit: float | None = 60,
    threads: int | None = None,
    seed: int = 0,
    quiet: bool = True,
) -> Proposal:
    """Proposes the modules for a list of orders, and gives a family that `solve` can take.

    Where all useful sets of functions fit in `modules`, the catalogue has them all. Otherwise it
    grows from good designs. After Ctrl-C, the exception's `partial` is the catalogue so far.

    Args:
        orders: A workbook, a folder of CSV files or a dictionary with the tables "products",
            "functions" and "sites". Modules that it has are kept as they are.
        strategy: As for `solve`.
        max_time: The longest that assembling a product may take; a new module takes 1.
        module_cost: What each new part number costs, beside its functions' fixed costs.
        handling_cost: What it costs to fit one unit of a new module.
        modules: The most modules in the catalogue.
        time_limit: Seconds for growing the catalogue.
        threads: By default all cores.
        seed: The seed of the search's random choices.
        quiet: If false, print the progress on standard error.
    """
    given: _native.Family | StrPath | list[_Rows]
    if isinstance(orders, Mapping):
        given = _tables.rows(orders)
    else:
        given = existing(orders) if isinstance(orders, str | os.PathLike) else native_family(orders)
    return received(_native.propose(given, locals()), lambda proposed: Proposal(**proposed))


class Solver(NamedTuple):
    """A solver that famopt knows of.

    Attributes:
        name: What the keyword `solver` takes.
        version: None if this build or this machine lacks it.
        about: What it is, or how to get it.
        options: The default and the meaning of each key that the keyword `options` takes.
    """

    name: str
    version: str | None
    about: str
    options: dict[str, tuple[str, str]]


def solvers() -> list[Solver]:
    """Lists the solvers, at hand or not, with their options."""
    return [
        Solver(
            entry["name"],
            entry["version"],
            entry["about"],
            {key: (default, meaning) for key, default, meaning in entry["options"]},
        )
        for entry in _native.solvers()
    ]
