"""``python -m hfpath``."""

import sys

from hfpath.cli import main

if __name__ == "__main__":
    sys.exit(main())
