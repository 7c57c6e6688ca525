version: 2

models:
  - name: int_area_codes
    description: "Each area's FIPS code, and its state's ISO code."
    data_tests: [{grain: {arguments: {key: [dataset, area]}}}]
  - name: int_finest_candidates
    description: "The groups of those strata, with the totals that hold them."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: int_finest_groups
    description: "In each period, the groups of the finest cross-classification."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: int_finest_levels
    description: "Each dimension's total, and the leaves of its tree that share no deaths."
    data_tests: [{grain: {arguments: {key: [level_id]}}}]
  - name: int_finest_periods
    description: "For each area, the periods that share no day."
    data_tests: [{grain: {arguments: {key: [dataset_id, area_id, period]}}}]
  - name: int_finest_strata
    description: "The strata whose every level is a total or a leaf."
    data_tests: [{grain: {arguments: {key: [stratum_id]}}}]
