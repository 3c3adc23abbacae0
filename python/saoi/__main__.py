"""The `saoi` command."""

import signal
import sys

from . import _saoi


def main() -> None:
    # Python's own handler would wait for the interpreter, to which the command never returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _saoi.command(["saoi", *sys.argv[1:]])


if __name__ == "__main__":
    main()
