"""Which totes serve a batch."""
