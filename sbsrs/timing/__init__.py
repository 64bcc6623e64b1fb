"""A sequence of totes in, seconds out."""
