"""Readers turn users' files into the tables of macros/warehouse/inputs.sql. They know formats, not statistics."""
