"""Cells to a job: headers, words, sizes and materials. Start at `parts`."""
