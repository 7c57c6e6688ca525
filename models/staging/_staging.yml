version: 2

models:
  - name: stg_counts
    description: >-
      Every input row, with All for missing dimensions and placeholders for open, unknown and all ages. Files that agree
      on a cell may repeat it, so its grain is tested at int_death_facts.
    columns: [{name: dataset, data_tests: [never_null]}]
  - name: stg_datasets
    description: "Each dataset's settings, with their defaults and an id."
    data_tests: [{grain: {arguments: {key: [dataset]}}}]
  - name: stg_levels
    description: "What the settings and the readers say about levels: a total, a parent, a reference or an order."
    data_tests: [{grain: {arguments: {key: [dataset, dimension, level, role]}}}]
  - name: stg_causes
    description: "Which causes overlap others, and the ages that each covers."
    data_tests: [{grain: {arguments: {key: [dataset, cause]}}}]
  - name: stg_schedules
    description: "The user's tables by age: standards, reference rates, a life table and correction ratios."
    data_tests: [{grain: {arguments: {key: [dataset_id, kind, name, period, sex, race_ethnicity, cause, age_from]}}}]
  - name: stg_snapshots
    description: "A list's deaths by month and cause, as they stood on the day of each extract, and as they were registered."
    data_tests: [{grain: {arguments: {key: [dataset, kind, as_of, month, cause]}}}]
  - name: stg_request
    description: "What a plain dbt run asks the readers for."
    columns: [{name: request, data_tests: [never_null]}]
  - name: stg_intake
    description: "Runs the readers on seeds/data and on the user's models, and has what they read. Each row fills one column, which is a row of that input."
    config:
      enabled: "{{ target.name != 'lifegap_staged' }}"
      post_hook: "{{ lifegap.forget_dimensions() }}"
    data_tests: [{grain: {arguments: {key: [place]}}}]
