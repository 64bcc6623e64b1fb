"""Altair charts. Each takes a small table that is ready to draw."""
