"""Layouts: those that users declare, those that lifegap ships, and the one that a refusal offers."""
