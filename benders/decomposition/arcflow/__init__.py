"""The published master: its `arcs`, the bound `l2`, three back ends (`master_*`), and SINGLE and MULTI.

Start at `arcs`, then `drivers`. `candidates` hands what a back end finds to the check.
"""
