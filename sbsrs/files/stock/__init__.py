"""From a stock list or a plan to holdings in bins."""
