"""Private. Readers, the benchmark catalog, writers and drawings."""
