"""One reader for each kind of table. Each puts its rows into an Intake."""
