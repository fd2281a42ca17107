"""The `simavg` command."""

import sys

from . import _native

INTERRUPTED = 130


def main() -> None:
    try:
        sys.exit(_native.main(["simavg", *sys.argv[1:]]))
    except KeyboardInterrupt:
        # The command has dealt with Ctrl-C already, and Python hears of it only now.
        sys.exit(INTERRUPTED)


if __name__ == "__main__":
    main()
