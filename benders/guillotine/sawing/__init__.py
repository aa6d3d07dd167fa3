"""From a layout to the saw: its cut tree, tidied, and the cuts in order. Start at `cut_tree`."""
