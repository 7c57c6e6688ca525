"""One reader for each kind of table. Each returns its rows and its findings."""
