"""Reductions, positions, bounds and quick layouts: arrays in, arrays out. Start at `shapes`."""
