"""Solves many instances, checks each result, and reports beside the published ones. Start at `campaign`."""
