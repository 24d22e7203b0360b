"""Many solves, with a results folder."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from . import _native
from ._call import StrPath, received
from ._instance import Instance, native_family
from ._keywords import AnyDesign, Names, keywords
from ._results import Results

if TYPE_CHECKING:
    from ._native import _Ran, _Reply


def run(
    experiment: StrPath,
    *,
    out: StrPath = ".",
    solver: str | None = None,
    options: Mapping[str, object] | None = None,
    formulation: str | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    variants: Names | None = None,
    configs: Names | None = None,
    replicates: int | Iterable[int] | None = None,
    strategies: Names | None = None,
    max_times: float | Iterable[float] | None = None,
    jobs: int | None = None,
    fresh: bool = False,
    quiet: bool = True,
    dry_run: bool = False,
    shard: str | None = None,
    slurm: bool = False,
    shards: int | None = None,
    throttle: int | None = None,
    sbatch: Names | None = None,
) -> Results:
    """Runs an experiment, and writes its results, tables and figures.

    Every finished solve is kept, so a run that Ctrl-C has stopped resumes when it is called again.
    A filtered run never replaces complete results. None stands for the experiment's own value.

    Args:
        experiment: An experiment file, or the name of a shipped one such as "paper" or "quick".
        out: The folder that gets `results/NAME` and `figures/NAME`.
        solver: As for `solve`, and so are `options`, `formulation` and `gap`.
        time_limit: Seconds that each solve may take.
        seed: The seed of the solvers' random choices; it changes no instance.
        threads: The threads of each solve.
        variants: Only these variants.
        configs: Only these cost configurations or instance files, such as `["C1", "C14"]`.
        replicates: Only these replicates, from 1.
        strategies: Only these strategies.
        max_times: Only these assembly times.
        jobs: Solves at a time; by default the cores over the threads of a solve.
        fresh: Solve everything again, whatever earlier runs have done.
        quiet: If false, print the progress on standard error.
        dry_run: Only count the solves done and to do, in the summary.
        shard: Do only this part, such as "2/8", for `famopt merge` to join.
        slurm: Submit the missing parts as a Slurm job array, and a merge that waits for it.
        shards: The number of parts for Slurm.
        throttle: The most parts that Slurm runs at once.
        sbatch: Options for sbatch, such as `["--time=30"]`.
    """
    return _results(_native.run(keywords(locals())))


def compare(
    experiment: StrPath,
    solvers: Names | None = None,
    *,
    out: StrPath = ".",
    options: Mapping[str, object] | None = None,
    formulation: str | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    seed: int | None = None,
    threads: int | None = None,
    variants: Names | None = None,
    configs: Names | None = None,
    replicates: int | Iterable[int] | None = None,
    strategies: Names | None = None,
    max_times: float | Iterable[float] | None = None,
    jobs: int | None = None,
    fresh: bool = False,
    quiet: bool = True,
    dry_run: bool = False,
) -> Results:
    """Compares solvers on the same problems, with the same time limit, gap and threads.

    `solvers` are names such as `["native", "microlp:paper"]`, and by default the experiment's. The
    other arguments are those of `run`. If one solver's bound is above another's design, it raises
    `RunError` and writes files that reproduce the case.
    """
    return _results(_native.compare(keywords(locals())))


def sweep(
    family: Instance | StrPath,
    strategies: Names | None = None,
    max_times: float | Iterable[float] | None = None,
    *,
    out: StrPath = ".",
    name: str | None = None,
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
    jobs: int | None = None,
    fresh: bool = False,
    quiet: bool = True,
) -> Results:
    """Solves one family for every strategy and assembly time, and reports what each saves.

    By default it takes the paper's strategies, and up to five times from the least that allows
    every product. It writes `results/NAME` and `figures/NAME` in `out`, where NAME is `name` or
    else the family's. `time_limit` is for each solve. The other arguments are those of `solve` and
    `run`.
    """
    return _results(_native.sweep(native_family(family), keywords(locals())))


def _results(reply: _Reply[_Ran]) -> Results:
    return received(reply, lambda ran: Results(*ran))
