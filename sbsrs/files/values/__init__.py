"""From cells to codes, numbers and times. Each style is decided once for a column."""
