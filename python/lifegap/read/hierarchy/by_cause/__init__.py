"""A table's causes: which are totals, which overlap, and how counts by code are summed into a cause list."""
