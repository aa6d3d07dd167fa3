"""The slave: the y-check, and the lifted cuts that a failed check gives. Start at `ycheck`."""
