"""The `famopt` command that the package installs."""

import functools
import os
import signal
import sys

from . import _native


def main() -> int:
    """The entry point of the installed script."""
    return start(os.path.abspath(sys.argv[0]))


def start(program: str | None) -> int:
    """Runs the command, which starts `program` for its workers and Slurm jobs."""
    # Python's handler would only note Ctrl-C, until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(program, ["famopt", *sys.argv[1:]])


@functools.cache
def installed_program() -> str | None:
    """The script that was installed with this package. One on the PATH may be another version."""
    # Each worker imports this module, and has no use for this slow one.
    from importlib import metadata

    folder = os.path.dirname(os.path.dirname(__file__))
    beside = metadata.distributions(name="famopt", path=[folder])
    # Only an editable install has its record elsewhere.
    for distribution in [*beside] or metadata.distributions(name="famopt"):
        for file in distribution.files or ():
            if file.name in ("famopt", "famopt.exe") and os.path.isfile(file.locate()):
                return os.path.realpath(file.locate())
    return None
