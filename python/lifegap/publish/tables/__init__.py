"""Finished tables: their definitions, their figures, and a writer for each format."""
