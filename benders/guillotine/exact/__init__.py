"""Proofs under guillotine cuts: build `blocks` from the bottom up, and stack them. Start at `bottom_up`."""
