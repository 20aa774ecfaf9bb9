"""`python -m selgraph` is the `selgraph` command."""

import sys

from selgraph._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
