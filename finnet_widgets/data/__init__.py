"""File readers and writers, and the papers' examples and tables."""
