"""The most copies of one box: block layouts, and bounds by counting and set packing. Start at `engines`."""
