"""Bytes become rows of text: folders, archives, delimited text, workbooks and Parquet."""
