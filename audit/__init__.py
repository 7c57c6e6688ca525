"""Tries to work out withheld counts from what was written, by linear and integer programming."""
