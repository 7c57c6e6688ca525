version: 2

# Their answers are rounded by a macro that dbt finds only where lifegap is the root project.
anchors:
  - &own_project {enabled: "{{ var('lifegap_deaths', '') == '' and target.name != 'lifegap_staged' }}"}

unit_tests:
  - name: excess_spans_the_hidden_counts
    model: excess_mortality
    config: *own_project
    description: >-
      121-129 deaths against 100, which hidden counts could move by 1. The margin is 2 x 20.
    overrides: {macros: {further_dimensions: []}}
    given:
      - input: ref('fact_blocks')
        format: sql
        rows: |
          select 1 as block_id, 'own' as dataset, 'All' as period, 'All' as cause
      - input: ref('fact_strata')
        format: sql
        rows: |
          select 1 as stratum_id, false as is_internal, 'All' as "label area", 'All' as "label sex",
            'All' as "label race_ethnicity", 'All' as "label education", 'All' as "label marital_status"
      - input: ref('stg_datasets')
        format: sql
        rows: |
          select 1 as dataset_id, ['2015-2019'] as baseline, 'deaths20' as reliability,
            cast(null as date) as provisional_from, cast(null as date) as pending_from
      - input: ref('int_groups')
        format: sql
        rows: |
          select 1 as group_id, 1 as dataset_id, '2020' as period, 0e0 as deaths_min, 0e0 as deaths_max,
            1 as block_id, 1 as stratum_id, true as can_be_fitted
      - input: ref('int_excess_periods')
        format: sql
        rows: |
          select 1 as dataset_id, '2020' as period, current_date as starts_on, current_date as ends_on, false as is_partial
      - input: ref('int_excess_rows')
        format: sql
        rows: |
          select 1 as first_group_id, 1 as dataset_id, '2020' as period, 'year' as span, 1 as periods,
            0 as baseline_periods, 121e0 as observed_min, 129e0 as observed_max, 100e0 as expected, 1e0 as slack,
            20e0 as se, 5e0 as expected_se, 2e0 as critical_value, 'least squares' as method, 'none' as trend,
            1e0 as dispersion, say.no_deaths_at(cast(null as integer)) as problem, problem as remarks,
            problem as doubt, 0 as missing_periods
    expect:
      rows:
        - {excess: 25, excess_min: 20, excess_max: 30, ci_lower: -20, ci_upper: 70, percent: 25, expected_ci_lower: 89}
