version: 2

models:
  - name: int_risk_cells
    description: "The cells of the finest groups, for the Cox fit."
    data_tests: [{grain: {arguments: {key: [group_id, age_from]}}}]
  - name: int_risk_groups
    description: "The levels of the groups that are scored, in each social dimension."
    data_tests: [{grain: {arguments: {key: [group_id, dimension]}}}]
