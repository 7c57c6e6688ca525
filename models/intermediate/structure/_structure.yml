version: 2

models:
  - name: int_input_groups
    description: "The groups that the input names, and what it has for each."
    data_tests: [{grain: {arguments: {of_group: true}}}]
  - name: int_labels
    description: "Each label that the input uses, in each dimension but the period."
    data_tests: [{grain: {arguments: {key: [dataset, dimension, label]}}}]
  - name: int_level_coverage
    description: "Which levels the deaths and the population cover, and so which are used."
    data_tests: [{grain: {arguments: {key: [dataset, dimension, level]}}}]
  - name: int_level_sums
    description: "Which levels add up to their parent. When in doubt, they do not."
    data_tests: [{grain: {arguments: {key: [dataset, dimension, level]}}}]
  - name: int_levels
    description: "Each level of each dimension but the period: its id, its place in the tree, its order and its reference."
    data_tests: [{grain: {arguments: {key: [dataset, dimension, level]}}}]
  - name: int_period_spans
    description: "Each period of the input with its dates and its length, as they were declared or else as its label shows."
    data_tests: [{grain: {arguments: {key: [dataset, period]}}}]
  - name: int_periods
    description: "Each period of deaths, or pooled window, with the population that serves it."
    data_tests: [{grain: {arguments: {key: [dataset, period]}}}]
  - name: int_places
    description: "The areas that the seed of states knows: states, territories, and places named after one (\"Adams County, OH\")."
    data_tests: [{grain: {arguments: {key: [dataset, area]}}}]
  - name: int_totals
    description: "Each dimension's total: the level that contains the others, or else All."
    data_tests: [{grain: {arguments: {key: [dataset, dimension]}}}]
  - name: int_tree
    description: "What contains what: each level's parent, as it was declared or else as its label shows."
    data_tests: [{grain: {arguments: {key: [dataset, dimension, level]}}}]
  - name: int_trend_periods
    description: "The periods that each dataset's trends are fitted to, with their place in time."
    data_tests: [{grain: {arguments: {key: [dataset_id, period]}}}]
