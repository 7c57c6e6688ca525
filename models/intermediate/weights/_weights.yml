version: 2

models:
  - name: int_remaining_years
    description: "The years that a death in each band loses: the mean of a standard life table over the band's ages."
    data_tests: [{grain: {arguments: {key: [layout_id, sex, age_from]}}}]
