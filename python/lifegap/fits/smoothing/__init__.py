"""Empirical Bayes ratios of small areas to their parent, from counts and their ranges. See docs/places.md."""
