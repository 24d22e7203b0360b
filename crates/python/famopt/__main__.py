"""`python -m famopt`, which is the `famopt` command."""

import sys

from ._command import installed_program, start

if __name__ == "__main__":
    sys.exit(start(installed_program()))
