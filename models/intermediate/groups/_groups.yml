version: 2

models:
  - name: int_analyses
    description: "Which analyses each dataset has."
    data_tests: [{grain: {arguments: {key: [dataset_id, analysis]}}}]
  - name: int_block_ids
    description: "An id for every period and cause of each dataset, whether or not it has rows."
    data_tests: [{grain: {arguments: {key: [dataset_id, period, cause, age_group]}}}]
  - name: int_blocks
    description: "A block is a dataset, period and cause. Its groups share their ages, their bands and the input that they come from."
    data_tests: [{grain: {arguments: {key: [block_id]}}}]
  - name: int_group_ids
    description: "The groups that exist, each for the whole span of ages, and the bands that each is in."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id]}}}]
  - name: int_grouping_members
    description: The areas that each level of a grouping is the sum of.
    data_tests: [{grain: {arguments: {key: [dataset, dimension, area]}}}]
  - name: int_groups
    description: "The groups that a build checks and fits, with their cells and totals, and the ids of their neighbours."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: int_input_strata
    description: "The input's strata as lists of level ids, without those that have a level that is not used."
    data_tests: [{grain: {arguments: {key: [dataset, stratum_labels]}}}]
  - name: int_memberships
    description: "Each group's named level in each dimension, with the ids of its total and its reference there."
    data_tests: [{grain: {arguments: {key: [group_id, dimension]}}}]
  - name: int_series
    description: "The input's groups with their ids. A series is one group's rows over the ages."
    data_tests: [{grain: {arguments: {of_group: true}}}]
  - name: int_strata
    description: "A stratum is one level of each dimension that divides people. These are the input's, and all that contain them."
    data_tests: [{grain: {arguments: {key: [stratum_id]}}}]
  - name: int_stratum_levels
    description: "Each stratum's level in each dimension, and the strata that differ from it only there. Totals have no row."
    data_tests: [{grain: {arguments: {key: [stratum_id, level_id]}}}]
