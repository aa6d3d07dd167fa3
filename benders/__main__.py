"""Starts the program."""

import sys
import traceback


def main() -> None:
    try:
        from benders.cli import app
    except Exception:  # A broken install. Python's own exit code, 1, would read as "no layout".
        traceback.print_exc()
        sys.exit(3)
    app.main()


if __name__ == "__main__":
    main()
