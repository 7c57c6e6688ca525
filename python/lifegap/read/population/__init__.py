"""Populations that can be fitted to the deaths only when every file is read."""
