"""The periods of a dataset as a whole: their lengths, their gaps, and whether their counts run on."""
