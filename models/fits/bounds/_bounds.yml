version: 2

models:
  - name: int_bounds_cells
    description: "The deaths and the populations that the bounds need, each on its own finest bands."
    data_tests: [{grain: {arguments: {key: [group_id, kind, age_from]}}}]
  - name: int_bounds_groups
    description: "The racial groups of each area that has enough deaths for bounds."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
