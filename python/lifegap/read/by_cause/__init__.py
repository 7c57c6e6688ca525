"""Sorts deaths into causes, whether they come as records or as counts. docs/records.md gives the rules."""
