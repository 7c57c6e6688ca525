version: 2

# Their answers are rounded by a macro that dbt finds only where lifegap is the root project.
anchors:
  - &own_project {enabled: "{{ var('lifegap_deaths', '') == '' and target.name != 'lifegap_staged' }}"}

# Quantiles in the worked answers are SciPy's.
unit_tests:
  - name: limits_of_ratios_and_differences
    model: int_disparities
    config: *own_project
    description: >-
      20 ± 3 against 10 ± 4. Apart, the margins make one of 5; with a correlation of 0.5, of √13. A ratio's limit is
      the x at which that of 20 - 10 x is zero.
    given:
      - input: ref('int_comparisons')
        format: sql
        rows: |
          select *, 1 as group_id, 2 as reference_id, 1 as own_id, 2 as their_id,
            'All' as reference, 'own' as standard, false as is_nested, false
            as is_first_standard, adjusted_rate_covariance as ypll_rate_covariance,
            say.no_deaths_at(cast(null as integer)) as caveat
            from (values ('apart', 0e0), ('nested', 1.5e0)) as pairs
            (dimension, adjusted_rate_covariance)
      - input: ref('int_estimates')
        format: sql
        rows: |
          select *, unnest(['adjusted_rate', 'ypll_rate']) as measure,
            'own' as standard, estimate as low, estimate as high, estimate - 2 *
            se as ci_lower, estimate + 2 * se as ci_upper, say.no_deaths_at(cast(null as integer)) as note, true as reliable from
            (values (1, 20e0, 1.5e0), (2, 10e0, 2e0)) as rates (group_id, estimate, se)
      - {input: ref('int_groups'), format: sql, fixture: two_groups}
      - input: ref('int_crude_rates')
        format: sql
        rows: |
          select unnest([1, 2]) as group_id, 1e0 as dispersion
      - input: ref('int_smrs')
        format: sql
        rows: |
          select 1 as group_id, false as is_by_sex
    expect:
      rows:
        - &apart {dimension: apart, ratio: 2, ci_lower: 1.3739, ci_upper: 3.388, difference_ci_lower: 5,
                  difference_ci_upper: 15}
        - &nested {dimension: nested, ratio: 2, ci_lower: 1.4854, ci_upper: 3.1336, difference_ci_lower: 6.3944,
                   difference_ci_upper: 13.6056}
        # The same for the rate of years lost.
        - *apart
        - *nested

  - name: gaps_in_three_currencies
    model: int_gaps
    config: *own_project
    description: >-
      580/21 - 190/11 years, with a margin of 5. The adjusted YLL rates are 55,000 ± 300 and 27,500 ± 400. The group
      loses 14,000 ± 600 years where 7,000 ± 800 are expected, and has 1,200 ± 30 deaths for 600 ± 40.
    given:
      - input: ref('int_comparisons')
        format: sql
        rows: |
          select 1 as group_id, 2 as reference_id, 1 as own_id, 2 as their_id,
            'sex' as dimension, 'All' as reference, 'own' as standard, false as
            is_nested, true as is_first_standard, true as is_complete, 0e0 as yll_rate_covariance, 0e0 as
            years_covariance, 0e0 as deaths_covariance, null as observed, null as expected, null as expected_years,
            say.no_deaths_at(cast(null as integer)) as caveat
      - input: ref('int_excess')
        format: sql
        rows: |
          select 1 as group_id, 'sex' as dimension, 'own' as standard, sides[1] as observed, sides[2] as expected,
            sides[3] as expected_years
          from (select list_transform([[1200e0, 30], [600, 40], [7000, 800]], lambda x: struct_pack(middle := x[1],
            se := x[2] / 2, low := x[1], high := x[1], ci_lower := x[1] - x[2], ci_upper := x[1] + x[2])) as sides)
      - {input: ref('int_memberships'), format: sql, fixture: two_memberships}
      - input: ref('int_yll')
        format: sql
        rows: |
          select *, 'own' as standard, 5e0 as per_100k, estimate as low, estimate as high, estimate - 2 * se as
            ci_lower, estimate + 2 * se as ci_upper, ci_lower as rate_lower, ci_upper as rate_upper, true as reliable,
            say.no_deaths_at(cast(null as integer)) as note, note as rate_problem from (values (1, false, 14000e0,
            300e0), (2, false, 7000, 1), (1, true, 55000, 150), (2, true, 27500, 200)) as years (group_id, is_adjusted,
            estimate, se)
      - {input: ref('int_life_expectancy'), format: sql, fixture: two_life_expectancies}
      - {input: ref('int_life_tables'), format: sql, fixture: two_life_tables}
    expect:
      rows:
        - {life_expectancy_gap: 10.3463, life_expectancy_gap_ci_lower: 5.3463, syll_gap: 27500,
           syll_gap_ci_upper: 28000, yll_rate: 70000, counterfactual_yll_rate: 35000, gap_years: 7000,
           gap_years_ci_lower: 6000, excess_deaths: 600, excess_deaths_ci_upper: 650}

  - name: arriaga_parts_of_a_difference
    model: int_arriaga
    config: *own_project
    description: >-
      The open band gives 19/21 × (10 - 20). The first gives its own years, 100/11 - 200/21, and 10 more for each of
      the 9/11 - 19/21 who outlive it.
    given:
      - input: ref('int_analyses')
        format: sql
        rows: |
          select 1 as dataset_id, 'decomposition' as analysis, true as runs
      - {input: ref('int_memberships'), format: sql, fixture: two_memberships}
      - {input: ref('int_measured_groups'), format: sql, fixture: two_groups}
      - {input: ref('int_life_expectancy'), format: sql, fixture: two_life_expectancies}
      - {input: ref('int_life_tables'), format: sql, fixture: two_life_tables}
      - {input: ref('int_rebandings'), format: sql, fixture: no_rebandings}
    expect:
      rows:
        - {age_from: 60, years: -1.2987}
        - {age_from: 70, years: -9.0476}

  - name: gain_without_a_cause
    model: int_cause_gains
    config: *own_project
    description: >-
      Without half its deaths, group 1 has group 2's rates, and gains 580/21 - 190/11 years.
    given:
      - input: ref('int_cause_cells')
        format: sql
        rows: |
          select *, 3 as cause_id, 1 as group_id, 10000e0 as population, false as is_spread, all_deaths / 2 as
            cause_min, cause_min as cause_max from (values (60, 70, 200e0), (70, formula.open_age(), 1000e0)) as bands
            (age_from, age_to, all_deaths)
      - {input: ref('int_life_expectancy'), format: sql, fixture: two_life_expectancies}
      - {input: ref('int_life_tables'), format: sql, fixture: two_life_tables}
    expect:
      rows:
        - {estimate: 10.3463}

  - name: a_hidden_cause_gains_only_a_range
    model: int_cause_gains
    config: *own_project
    description: >-
      The cause has between none and half of the deaths, so the gain is between 0 and 580/21 - 190/11 years. That is
      too wide for an estimate, however well the life expectancy itself is known.
    given:
      - input: ref('int_cause_cells')
        format: sql
        rows: |
          select *, 3 as cause_id, 1 as group_id, 10000e0 as population, false as is_spread, 0e0 as cause_min,
            all_deaths / 2 as cause_max
          from (values (60, 70, 200e0), (70, formula.open_age(), 1000e0)) as bands (age_from, age_to, all_deaths)
      - {input: ref('int_life_expectancy'), format: sql, fixture: two_life_expectancies}
      - {input: ref('int_life_tables'), format: sql, fixture: two_life_tables}
    expect:
      rows:
        - {estimate: null, low: 0, high: 10.3463}

  - name: six_indices_of_three_levels
    model: int_indices
    config: *own_project
    description: >-
      Rates of 200, 300 and 500 in a half and two quarters of the people have a mean of 300. The slope is statsmodels'
      weighted fit, and the errors are from numerical derivatives.
    given:
      - input: ref('int_index_members')
        format: sql
        rows: |
          select *, 0 as total_id, 'tenure' as dimension, 'adjusted_rate' as measure, '' as standard, group_id || ''
            as level, 3 as level_count, true as reliable, true as is_ordered, 0.95e0 as confidence, 1 as badness,
            say.no_deaths_at(cast(null as integer)) as problem from (values (1, 0.5e0, -0.25e0, 200e0, 10e0), (2,
            0.25, 0.125, 300, 10), (3, 0.25, 0.375, 500, 20)) as levels (group_id, p, x, y, se)
    expect:
      rows:
        - {statistic: sii, estimate: 444.4444, se: 32.356}
        - {statistic: rii, estimate: 6.7143, se: 0.2342}
        - {statistic: bgv, estimate: 15000, se: 2236.068}
        - {statistic: index_of_disparity, estimate: 33.3333, se: 2.3733}
        - {statistic: theil, estimate: 0.0777, se: 0.0108}
        - {statistic: paf, estimate: 0.3333, se: 0.0255}
