version: 2

models:
  - name: int_excess_fits
    description: "Each series' expected deaths, for each period, each year and the whole span."
    data_tests: [{grain: {arguments: {key: [first_group_id, span]}}}]
  - name: int_excess_issues
    description: "Warnings about a baseline that is short, or that the data does not cover."
    data_tests: [{grain: {arguments: {key: [dataset_id, code]}}}]
  - name: int_excess_periods
    description: "The periods of a year or less in each dataset that has a baseline, with their place in the calendar."
    data_tests: [{grain: {arguments: {key: [dataset_id, period]}}}]
  - name: int_excess_rows
    description: "Each row of expected deaths with its dates, and what is to be said of it."
    data_tests: [{grain: {arguments: {key: [first_group_id, span]}}}]
  - name: int_excess_series
    description: "Each group's deaths and person-time, in the whole periods of one length."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: int_excess_spans
    description: "Each sum of excess deaths with its dates, and what keeps it from being the sum that was asked for."
    data_tests: [{grain: {arguments: {key: [first_group_id, span]}}}]
