version: 2

# Their answers are rounded by a macro that dbt finds only where lifegap is the root project.
anchors:
  - &own_project {enabled: "{{ var('lifegap_deaths', '') == '' and target.name != 'lifegap_staged' }}"}

# Quantiles in the worked answers are SciPy's.
unit_tests:
  - name: age_specific_rate_with_exact_limits
    model: age_specific_rates
    config: *own_project
    description: >-
      10 deaths in 50,000 people: twice Garwood's limits of 10.
    given:
      - input: ref('int_group_labels')
        format: sql
        rows: |
          select 'All' as period, 'All' as cause, unnest([1, 2, 3]) as group_id
      - {input: ref('int_groups'), format: sql, fixture: two_groups}
      - input: ref('int_cells')
        format: sql
        rows: |
          select 1 as group_id, 60 as age_from, 70 as age_to, 10e0 as deaths_min, 10e0 as deaths_max, 50000e0 as
            population, true as has_counts, 1e0 as death_weight, 0e0 as population_variance
    expect:
      rows:
        - {rate: 20, ci_lower: 9.5908, ci_upper: 36.7807, reliable: false}

  - name: trend_by_weighted_least_squares
    model: int_trend_lines
    config: *own_project
    description: >-
      The answer is statsmodels' fit of the logarithms, weighted by (rate / error)².
    given:
      - input: ref('int_analyses')
        format: sql
        rows: |
          select 1 as dataset_id, 'joinpoints' as analysis, false as runs
      - input: ref('int_trend_periods')
        format: sql
        rows: |
          select 1 as dataset_id, false as is_left_out, false as is_seasonal,
            say.no_deaths_at(cast(null as integer)) as note from range(4)
      - input: ref('int_trend_figures')
        format: sql
        rows: |
          select *, 1 as series_id, 1 as dataset_id, 0.95e0 as confidence, 'adjusted_rate' as measure, '' as standard,
            '' as dimension, '' as reference, 2015 + group_id as first_year, first_year as last_year, 1 as scale,
            false as is_left_out, group_id as x, ln(estimate) as y, pow(estimate / se, 2) as w, true as reliable,
            say.no_deaths_at(cast(null as integer)) as problem, problem as series_caveat, false as is_unweighted
            from (values (1, 100e0, 5e0), (2, 90, 9), (3, 85, 4.25), (4, 70, 7)) as rates (group_id, estimate, se)
      - input: ref('stg_datasets')
        format: sql
        rows: |
          select 1 as dataset_id, true as match_joinpoint
    expect:
      rows:
        - {year_from: 2016, year_to: 2019, slope: -0.0984, slope_lower: -0.1785, slope_upper: -0.0182}

  - name: excess_spans_the_hidden_counts
    model: excess_mortality
    config: *own_project
    description: >-
      121-129 deaths against 100, which hidden counts could move by 1. The margin is 2 x 20.
    given:
      - input: ref('int_group_labels')
        format: sql
        rows: |
          select 'All' as period, 1 as group_id
      - input: ref('stg_datasets')
        format: sql
        rows: |
          select 1 as dataset_id, ['2015-2019'] as baseline, 'deaths20' as reliability
      - input: ref('int_groups')
        format: sql
        rows: |
          select 1 as group_id, 1 as dataset_id, '2020' as period, 0e0 as deaths_min, 0e0 as deaths_max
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

  - name: ranks_in_doubt
    model: leading_causes
    config: *own_project
    description: >-
      A cause of 1-9 deaths could be behind one of 6, or ahead of it, so neither has a rank.
    given:
      - input: ref('int_group_labels')
        format: sql
        rows: |
          select unnest(['All', 'Hidden', 'Known']) as cause, unnest([1, 2, 3]) as group_id
      - input: ref('int_groups')
        format: sql
        rows: |
          select *, group_id as block_id, 1 as all_causes_id, 0.95e0 as confidence, cast(null as integer) as
            no_deaths_at, 1e0 as death_weight, 'deaths20' as reliability, false as is_official from (values (1, 20e0, 20e0), (2, 1, 9), (3, 6, 6)) as groups (group_id, deaths_min,
            deaths_max)
      - input: ref('int_blocks')
        format: sql
        rows: |
          select unnest([2, 3]) as block_id, true as is_rankable, false as overlaps_rivals, [''] as ranked_in
      - input: ref('int_ypll')
        format: sql
        rows: |
          select 0 as group_id, true as is_adjusted
      - input: ref('int_yll')
        format: sql
        rows: |
          select 0 as group_id, true as is_adjusted
    expect:
      rows:
        - {cause: Hidden, rank: null, rank_min: 1, rank_max: 2, share: null, share_max: 45, note_codes: rank_in_doubt
           hidden_range}
        - {cause: Known, rank: null, rank_min: 1, rank_max: 2, share: 30, share_max: 30, note_codes: rank_in_doubt}

  - name: a_band_is_shared_by_differences_in_rates
    model: life_expectancy_decomposition
    config: *own_project
    description: >-
      A band that costs 2 years for a difference of 0.01 gives 0.8 to the cause that differs by 0.004.
    given:
      - input: ref('int_group_labels')
        format: sql
        rows: |
          select 'All' as period, 'All' as cause, unnest([1, 2, 3]) as group_id
      - input: ref('int_groups')
        format: sql
        rows: |
          select *, group_id as block_id, say.no_deaths_at(cast(null as integer)) as caveat from (values (1, 'All'),
            (3, 'Heart'), (4, 'Heart')) as groups (group_id, cause)
      - input: ref('int_blocks')
        format: sql
        rows: |
          select unnest([3, 4]) as block_id, true as is_exclusive
      - input: ref('int_arriaga')
        format: sql
        rows: |
          select 1 as group_id, 1 as own_id, 2 as their_id,
            'sex' as dimension, 'All' as reference, 60 as age_from, 70 as
            age_to, -2e0 as years, -200e0 as years_per_rate, true as reliable, say.no_deaths_at(cast(null as integer)) as note
      - input: ref('int_cause_cells')
        format: sql
        rows: |
          select *, 60 as age_from, false as is_spread, cause_min as cause_max, 10000e0 as population from (values (1,
            3, 90e0), (2, 4, 50e0)) as causes (group_id, cause_id, cause_min)
      - input: ref('int_band_merges')
        format: sql
        rows: |
          select 0 as rebanded_id, 0 as group_id, 0 as age_from, 0 as wider_from
    expect:
      rows:
        - {cause: All, years: -2}
        - {cause: Heart, years: -0.8}
        - {cause: Remainder, years: -1.2}

  - name: outsurvival_counts_a_tie_as_a_half
    model: life_expectancy_pairs
    config: *own_project
    description: >-
      Group 1 outlives group 2 with the chance 9/11 × 2/21, and ties with the chance 2/11 × 2/21 + 9/11 × 19/21.
    overrides: {macros: {further_dimensions: []}}
    given:
      - input: ref('int_group_labels')
        format: sql
        rows: |
          select unnest([1, 2]) as group_id, 'All' as sex, 'All' as race_ethnicity, 'All' as education, 'All' as
            marital_status
      - input: ref('int_strata')
        format: sql
        rows: |
          select 2 as stratum_id, ['All'] as social_labels
      - input: ref('int_analyses')
        format: sql
        rows: |
          select 1 as dataset_id, 'pairs' as analysis, true as runs
      - {input: ref('int_groups'), format: sql, fixture: two_groups}
      - {input: ref('int_life_expectancy'), format: sql, fixture: two_life_expectancies}
      - {input: ref('int_life_tables'), format: sql, fixture: two_life_tables}
      - {input: ref('int_rebandings'), format: sql, fixture: no_rebandings}
    expect:
      rows:
        - {difference: -10.3463, outsurvival: 0.4567}
