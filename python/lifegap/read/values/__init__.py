"""Single values as people write them: ages, numbers, labels, periods and ICD codes."""
