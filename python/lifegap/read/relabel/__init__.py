"""Brings the deaths and the population to one set of labels."""
