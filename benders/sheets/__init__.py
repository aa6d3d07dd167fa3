"""The cheapest sheets for the pieces of one material.

`layouts` finds plans, `bounds` prices the pieces, and `master` is the Benders decomposition. Start at `job`.
"""
