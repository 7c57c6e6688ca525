version: 2

models:
  - name: int_band_weights
    description: "What each band weighs: its share of each standard, and the years that a death in it loses."
    data_tests: [{grain: {arguments: {key: [layout_id, standard, as_wonder, age_from]}}}]
  - name: int_remaining_years
    description: "The years that a death in each band loses: the mean of a standard life table over the band's ages."
    data_tests: [{grain: {arguments: {key: [layout_id, sex, age_from]}}}]
  - name: int_standards
    description: "Each dataset's standard populations by age: published ones, the user's, and the dataset's own total."
    data_tests: [{grain: {arguments: {key: [dataset_id, standard, age_from]}}}]
