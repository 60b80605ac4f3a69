"""Whole datasets on disk. The package `frusta` exports the functions."""
