"""What the server keeps and does for each visitor."""
