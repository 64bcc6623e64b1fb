"""Charts, background jobs and shared parts of the pages."""
