"""Placeholders for the ages that have no number. macros/formulas/ages.sql names the same for the models."""

# The end of an open band.
OPEN_AGE = 999
# The start of deaths whose age is not known, and of a total for all ages.
UNKNOWN_AGE = -1
ALL_AGES = -2
