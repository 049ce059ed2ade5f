"""Explorers: each joins shared components to a model."""
