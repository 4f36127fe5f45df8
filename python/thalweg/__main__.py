"""The `thalweg` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line of this process, and gives the exit status."""
    # The program has its own answer to Ctrl-C.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["thalweg", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
