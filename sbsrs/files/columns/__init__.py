"""Which column holds what, whatever a table is of."""
