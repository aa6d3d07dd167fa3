"""The command line: parses, calls the solver and prints. Start at `app`; the work is in `actions`."""
