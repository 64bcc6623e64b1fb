"""What a search runs on: its time budget, the queue, threads, compiled kernels and random numbers."""
