version: 2

models:
  - name: int_compared_groups
    description: "The members of each comparison whose age bands may differ."
    columns: [{name: first_id, data_tests: [never_null]}]
  - name: int_layouts
    description: "Each set of bands that some group of a block is measured in."
    data_tests: [{grain: {arguments: {key: [layout_id, age_from]}}}]
  - name: int_period_pairs
    description: "The earlier periods that each period is compared with."
    data_tests: [{grain: {arguments: {key: [dataset_id, period, reference_period]}}}]
  - name: int_rebanded_cells
    description: "The cells of the rebanded groups."
    data_tests: [{grain: {arguments: {key: [rebanded_id]}}}]
  - name: int_rebandings
    description: "The groups that a comparison takes in wider bands than their own."
    data_tests: [{grain: {arguments: {key: [comparison, counterpart_id, group_id]}}}]
