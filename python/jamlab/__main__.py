"""The `jamlab` command."""

import signal
import sys
from typing import NoReturn

from . import _native


def main() -> NoReturn:
    # The program cleans up after Ctrl-C by itself, and then ends by the signal.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["jamlab", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
