"""Choose a product family's modules and their factories together, at least cost.

    family = famopt.read("examples/e-bikes")
    answer = famopt.solve(family, "st2", max_time=4, time_limit=10)
    answer.status, answer.cost, answer.bound, answer.design

Each function does what the `famopt` command of that name does. Its keywords are the command's
flags, so that `--time-limit` is `time_limit`.
"""

from ._answer import Answer, Design
from ._call import FamoptWarning
from ._instance import Instance, Proposal, generate, read
from ._native import VERSION as _VERSION
from ._native import CheckError, InputError, RunError
from ._questions import Solver, check, check_certificate, explain, propose, solve, solvers
from ._results import Results, load
from ._studies import compare, run, sweep

__version__: str = _VERSION

__all__ = [
    "Answer",
    "CheckError",
    "Design",
    "FamoptWarning",
    "InputError",
    "Instance",
    "Proposal",
    "Results",
    "RunError",
    "Solver",
    "check",
    "check_certificate",
    "compare",
    "explain",
    "generate",
    "load",
    "propose",
    "read",
    "run",
    "solve",
    "solvers",
    "sweep",
]
