"""Individual records. They are counted as they stream past; none is kept."""
