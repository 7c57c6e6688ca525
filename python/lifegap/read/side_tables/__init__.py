"""Tables that stand beside the counts: births, standards, reference rates and life tables."""
