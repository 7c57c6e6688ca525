"""The readers' side of the table `checks`. The models compare the rest: see models/intermediate/checks."""
