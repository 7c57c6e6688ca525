version: 2

models:
  - name: int_checks
    description: Every check of every dataset.
    data_tests: [{grain: {arguments: {key: [dataset_id, check_name, subject]}}}]
  - name: int_death_accounts
    description: "Where the input's deaths went."
    data_tests: [{grain: {arguments: {key: [dataset_id, reason]}}}]
  - name: int_doubtful_blocks
    description: "The blocks that get no rates, because no population has such rates and the user has not confirmed them."
    data_tests: [{grain: {arguments: {key: [block_id]}}}]
  - name: int_figure_checks
    description: Published rates and percentages against ours.
    data_tests: [{grain: {arguments: {key: [dataset_id, subject]}}}]
  - name: int_given_figures
    description: "The input's own deaths and populations in their block's bands."
    data_tests: [{grain: {arguments: {key: [kind, block_id, stratum_id, age_from]}}}]
  - name: int_group_issues
    description: "Warnings about groups: each kind counted once, with an example."
    data_tests: [{grain: {arguments: {key: [dataset_id, code]}}}]
  - name: int_level_issues
    description: "Warnings about levels: unmatched, overlapping or undercounted ones."
    data_tests: [{grain: {arguments: {key: [dataset_id, code, message]}}}]
  - name: int_level_totals
    description: Each published total of some levels beside the sum of ours.
    data_tests: [{grain: {arguments: {key: [kind, block_id, stratum_id, age_from, dimension, breakdown]}}}]
  - name: int_mortality_levels
    description: "Each period's deaths from all causes against the fewest that any country has."
    data_tests: [{grain: {arguments: {key: [block_id]}}}]
  - name: int_odd_bands
    description: "Age bands whose rate is many times their neighbours'."
    data_tests: [{grain: {arguments: {key: [group_id, age_from]}}}]
  - name: int_other_totals
    description: "Each published total over ages, or over causes, beside the sum of ours."
    data_tests: [{grain: {arguments: {key: [kind, block_id, stratum_id, age_from, dimension, terms]}}}]
  - name: int_plausibility_checks
    description: "Figures that no population has, each with its likely cause."
    data_tests: [{grain: {arguments: {key: [dataset_id, subject]}}}]
  - name: int_published_figures
    description: "Each rate and percentage that the files give, beside our deaths and people."
    data_tests:
      - grain:
          arguments:
            key: [group_id, age_from, age_to, published_rate_min, published_adjusted_rate_min, published_percent_min]
  - name: int_published_shares
    description: "Each published percentage as ours would be, under each total that the file could mean."
    data_tests: [{grain: {arguments: {key: [group_id, age_from, age_to, deaths_min, published_min, published_max, low, high]}}}]
  - name: int_rounding
    description: "What each dataset's deaths and populations seem to be rounded to."
    data_tests: [{grain: {arguments: {key: [dataset_id]}}}]
  - name: int_series_roles
    description: "The series of deaths, and why some repeat others' deaths."
    data_tests: [{grain: {arguments: {key: [deaths_source_id, stratum_id]}}}]
  - name: int_total_checks
    description: Published totals against their parts.
    data_tests: [{grain: {arguments: {key: [dataset_id, check_name, subject]}}}]
