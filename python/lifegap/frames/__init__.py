"""Measures from a frame to a frame, with no warehouse. docs/frames.md is their manual.

engine       renders the dbt project's macros and models, and runs them in a database in memory
sql/         the tables of that database, and what stands in there for a warehouse's facts
reading      gives a frame to the files' readers
bands        adds up counts by age
roll_ups     adds up the levels of a dimension
groups       the groups that `by` asks for, with their deaths and people
results      the frame that is returned
rates, life_tables, comparisons, inequality, fits     the public functions
drawing      draw()
"""
