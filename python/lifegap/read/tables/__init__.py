"""What the readers of tables share: finding the header, loading the rows, and translating each kind of column."""
