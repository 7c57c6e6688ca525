"""How many deaths of recent months are still to come, and of which causes. docs/provisional.md gives the method."""
