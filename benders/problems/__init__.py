"""Turns each problem into a goal on a grid, and lists the engines that reach it. Start at `solving`."""
