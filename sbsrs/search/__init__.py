"""Finding plans and sequences."""
