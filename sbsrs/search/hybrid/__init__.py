"""The default search: a genetic search whose offspring are annealed."""
