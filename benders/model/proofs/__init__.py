"""The checker of certificates: the standard library, exact numbers, and the problem as posed.

Read `certificate`, `pieces`, `lines`, `measures`, `purchases` and `checker`, in that order.
"""
