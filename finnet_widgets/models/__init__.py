"""One package for each paper: pure functions over the shared core."""
