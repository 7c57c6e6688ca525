version: 2

seeds:
  - name: synthetic_counts
    description: Synthetic deaths and residents of two made-up counties. age_to is the first age after a band.
