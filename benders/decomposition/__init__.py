"""Logic-based Benders decomposition: a master fixes one coordinate of each piece, and a check seeks the other.

`arcflow` is the published master, `rows` the second one, and `check` their slave. Start at `arcflow.arcs`.
"""
