"""`python -m planner`, for machines where the `planner` command is not on the path."""

import sys

from planner.cli import main

if __name__ == "__main__":
    sys.exit(main())
