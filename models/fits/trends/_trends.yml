version: 2

models:
  - name: int_joinpoint_fits
    description: "Each series' segments, from an exact search for its joinpoints."
    data_tests: [{grain: {arguments: {key: [trend_id, segment]}}}]
  - name: int_joinpoint_series
    description: "The series that joinpoints are fitted to, each as lists in order of time."
    data_tests: [{grain: {arguments: {key: [trend_id]}}}]
  - name: int_trend_lines
    description: "The series that joinpoints are fitted to, each with its straight line."
    data_tests: [{grain: {arguments: {key: [series_id, measure, standard, dimension]}}}]
