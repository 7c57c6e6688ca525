"""Reads a dataset from first file to last check, and writes the result."""
