"""Joinpoint regression (Kim et al., 2000), for many series at once. docs/trends.md has the method."""
