"""Helpers that know nothing of graphs, and that every other layer may use."""
