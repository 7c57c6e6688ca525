"""Expected deaths from a baseline, and the error of any sum of them. docs/excess.md has the method."""
