version: 2

models:
  - name: int_provisional_groups
    description: "The whole population's deaths in each provisional period, from all causes and from each cause."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
