version: 2

# Their answers are rounded by a macro that dbt finds only where lifegap is the root project.
anchors:
  - &own_project {enabled: "{{ var('lifegap_deaths', '') == '' and target.name != 'lifegap_staged' }}"}

# Quantiles in the worked answers are SciPy's.
unit_tests:
  - name: adjusted_rate_by_each_method
    model: int_adjusted_rates
    config: *own_project
    description: >-
      Weights of 0.75 × 100 and 0.25 × 200 on 4 and 12 deaths give y = 900 and v = 52,500. Fay and Feuer add a death
      of weight 75, and Tiwari one of 62.5. Dobson scales Byar's limits of 16. WONDER uses those of y² / v, which
      rounds to 15.
    given:
      - input: ref('int_weighted_cells')
        format: sql
        rows: |
          select *, 'own' as standard, group_id = 4 as as_wonder, true as is_for_rates, 1 as merged_bands, deaths_min
            as deaths_max, deaths_min as band_deaths, 1e0 as death_weight, 1e0 as dispersion, formula.no_hint() as hint
            from range(1, 5) as groups (group_id), (values (0, 0.75e0, 100e0,
            4e0), (65, 0.25e0, 200e0, 12e0)) as bands (age_from, weight, per_100k, deaths_min)
      - input: ref('int_measured_groups')
        format: sql
        rows: |
          select group_id, group_id as dataset_id, 16e0 as banded_min, 16e0 as banded_max, 0.95e0 as confidence, true
            as has_counts, say.no_deaths_at(cast(null as integer)) as age_problem, age_problem as population_problem,
            1e0 as death_weight, 'deaths20' as reliability
            from range(1, 5) as groups (group_id)
      - input: ref('stg_datasets')
        format: sql
        rows: |
          select unnest([1, 2, 3, 4]) as dataset_id, unnest(['fay-feuer', 'tiwari', 'dobson', 'fay-feuer']) as
            intervals
      - input: ref('int_published_rates')
        format: sql
        rows: |
          select 0 as group_id, 'own' as standard
    expect:
      rows:
        - {ci_method: fay-feuer, estimate: 900, se: 229.1288, ci_lower: 508.4226, ci_upper: 1501.2383}
        - {ci_method: tiwari, estimate: 900, se: 229.1288, ci_lower: 508.4226, ci_upper: 1481.5809}
        - {ci_method: dobson, estimate: 900, se: 229.1288, ci_lower: 507.016, ci_upper: 1471.9305}
        - {ci_method: wonder, estimate: 900, se: 229.1288, ci_lower: 503.7232, ci_upper: 1484.4131}

  - name: crude_rate_with_exact_limits
    model: int_crude_rates
    config: *own_project
    description: >-
      In 100,000 people the limits are Garwood's for the count. A count of 1-9 is too wide for an estimate, and its
      interval runs from the lower limit of 1 to the upper limit of 9.
    given:
      - input: ref('int_groups')
        format: sql
        rows: |
          select *, 1e5 as population, 0.95e0 as confidence, true as has_counts, cast(null as integer) as
            no_population_at, say.no_deaths_at(cast(null as integer)) as count_problem, 1e0 as death_weight, 0e0 as
            population_variance, 'deaths20' as reliability from (values (1, 10e0, 10e0),
            (2, 1e0, 9e0), (3, 0e0, 0e0)) as groups (group_id, deaths_min, deaths_max)
    expect:
      rows:
        - {group_id: 1, estimate: 10, low: 10, high: 10, ci_lower: 4.7954, ci_upper: 18.3904}
        - {group_id: 2, estimate: null, low: 1, high: 9, ci_lower: 0.0253, ci_upper: 17.0848}
        - {group_id: 3, estimate: 0, low: 0, high: 0, ci_lower: 0, ci_upper: 3.6889}

  - name: smr_is_observed_over_expected
    model: int_smrs
    config: *own_project
    description: >-
      At 0.01 and 0.05, each group would have 100 + 500 deaths. They have 1,200 and 600.
    given:
      - {input: ref('int_groups'), format: sql, fixture: two_groups}
      - {input: ref('int_measured_cells'), format: sql, fixture: two_groups_cells}
      - input: ref('int_reference_rates')
        format: sql
        rows: |
          select *, 2 as whole_sex_id, 1 as layout_id, low as high, 3000e0 as crude_rate, true as is_by_sex from (values (60, 0.01e0),
            (70, 0.05e0)) as rates (age_from, low)
      - {input: ref('int_rebandings'), format: sql, fixture: no_rebandings}
      - input: ref('stg_schedules')
        format: sql
        rows: |
          select 1 as dataset_id, 'standard' as kind
    expect:
      rows:
        - {group_id: 1, expected: 600, estimate: 2, ci_lower: 1.8884, ci_upper: 2.1164}
        - {group_id: 2, expected: 600, estimate: 1, ci_lower: 0.9216, ci_upper: 1.0833}

  - name: band_weights_and_potential_years
    model: int_band_weights
    config: *own_project
    description: >-
      The standard has 10, 60, 20 and 10 people, of whom 80 are under 75. Deaths at 0-4 lose 75 - 0.5 years, at 5-69
      75 - 37.5, and in the band that straddles 75, 5² / (2 × 10).
    given:
      - input: ref('int_layouts')
        format: sql
        rows: |
          select *, 1 as block_id, 1 as layout_id from (values (0, 5), (5, 70), (70, 80), (80,
            formula.open_age())) as bands (age_from, age_to)
      - input: ref('int_blocks')
        format: sql
        rows: |
          select 1 as block_id, 1 as dataset_id, 0 as age_from, formula.open_age() as age_to
      - input: ref('stg_datasets')
        format: sql
        rows: |
          select 1 as dataset_id, 75 as ypll_age, false as match_wonder, ['own'] as standards
      - input: ref('int_standards')
        format: sql
        rows: |
          select *, 1 as dataset_id, 'own' as standard from (values (0, 5, 10e0), (5, 70, 60e0), (70, 80, 20e0), (80,
            formula.open_age(), 10e0)) as bands (age_from, age_to, population)
      - input: ref('int_remaining_years')
        format: sql
        rows: |
          select 1 as layout_id, 'All' as sex, unnest([0, 5, 70, 80]) as age_from, 1e0 as yll_years
    expect:
      rows:
        - {age_from: 0, weight: 0.1, young_weight: 0.125, young_share: 0.8, ypll_years: 74.5}
        - {age_from: 5, weight: 0.6, young_weight: 0.75, young_share: 0.8, ypll_years: 37.5}
        - {age_from: 70, weight: 0.2, young_weight: 0.25, young_share: 0.8, ypll_years: 1.25}
        - {age_from: 80, weight: 0.1, young_weight: 0.125, young_share: 0.8, ypll_years: 0}

  - name: remaining_years_are_a_mean_over_the_band
    model: int_remaining_years
    config: *own_project
    description: >-
      With 100 - age years left, 60-69 loses 35.5. The band 85+ is read at 90, and 70+ at 82.
    given:
      - input: ref('int_layouts')
        format: sql
        rows: |
          select *, 1 as dataset_id, block_id as layout_id from (values (1, 60, 70), (1, 70, formula.open_age()), (2,
            85, formula.open_age())) as bands (block_id, age_from, age_to)
      - input: ref('stg_datasets')
        format: sql
        rows: |
          select 1 as dataset_id
      - input: ref('stg_schedules')
        format: sql
        rows: |
          select 1 as dataset_id, 'standard' as kind, 'All' as period, 'All' as sex, 0 as age_from, 0e0 as value
      - input: ref('int_blocks')
        format: sql
        rows: |
          select 1 as dataset_id, unnest([1, 2]) as block_id, date '2020-01-01' as starts_on, starts_on as ends_on
      - input: ref('who_life_table')
        format: sql
        rows: |
          select age, 100e0 - age as life_expectancy from range(100) as ages (age)
    expect:
      rows:
        - {age_from: 60, yll_years: 35.5}
        - {age_from: 70, yll_years: 18}
        - {age_from: 85, yll_years: 10}

  - name: ypll_counts_only_the_young
    model: int_ypll
    config: *own_project
    description: >-
      Group 1's 200 young deaths lose 5 years each, which is 10,000 per 100,000 of its 10,000 young people.
    given:
      - {input: ref('int_weighted_cells'), format: sql, fixture: two_groups_cells}
      - {input: ref('int_measured_groups'), format: sql, fixture: two_groups}
      - input: ref('stg_datasets')
        format: sql
        rows: |
          select 1 as dataset_id, ['own'] as standards
    expect:
      rows:
        - {group_id: 1, is_adjusted: false, estimate: 1000, ci_lower: 866.2044, ci_upper: 1148.6099}
        - {group_id: 1, is_adjusted: true, estimate: 10000, ci_lower: 8662.0441, ci_upper: 11486.0991}
        - {group_id: 2, is_adjusted: false, estimate: 500, ci_lower: 406.82, ci_upper: 608.134}
        - {group_id: 2, is_adjusted: true, estimate: 5000, ci_lower: 4068.1996, ci_upper: 6081.3397}

  - name: yll_weighs_every_death
    model: int_yll
    config: *own_project
    description: >-
      Group 1 loses 20 × 200 + 10 × 1,000 years. Adjusted, the weights are 20 × 0.75 × 10 and 10 × 0.25 × 10.
    given:
      - {input: ref('int_weighted_cells'), format: sql, fixture: two_groups_cells}
      - {input: ref('int_measured_groups'), format: sql, fixture: two_groups}
    expect:
      rows:
        - {group_id: 1, is_adjusted: false, estimate: 14000, ci_lower: 13180.7016, ci_upper: 14864.5852}
        - {group_id: 1, is_adjusted: true, estimate: 55000, ci_lower: 50651.8488, ci_upper: 59684.5194}
        - {group_id: 2, is_adjusted: false, estimate: 7000, ci_lower: 6424.2816, ci_upper: 7621.3949}
        - {group_id: 2, is_adjusted: true, estimate: 27500, ci_lower: 24451.6948, ci_upper: 30888.811}

  - name: life_table_of_two_bands
    model: int_life_tables
    config: *own_project
    description: >-
      For group 1, q = 10 × 0.02 / (1 + 5 × 0.02) = 2/11. The first band lives 10 - 5q years, and the open one (1 - q)
      / 0.1. The variances are Chiang's (5 + e)² q² (1 - q) / d, and Silcocks's L² / d.
    given:
      - {input: ref('int_measured_groups'), format: sql, fixture: two_groups}
      - {input: ref('int_measured_cells'), format: sql, fixture: two_groups_cells}
      - {input: ref('int_life_table_changes'), format: sql, fixture: no_changes}
    expect:
      rows:
        - {group_id: 1, age_from: 60, qx: 0.1818, person_years: 9.0909, ex: 17.2727, variance: 0.0304}
        - {group_id: 1, age_from: 70, qx: 1, person_years: 8.1818, ex: 10, variance: 0.0669}
        - {group_id: 2, age_from: 60, qx: 0.0952, person_years: 9.5238, ex: 27.619, variance: 0.0513}
        - {group_id: 2, age_from: 70, qx: 1, person_years: 18.0952, ex: 20, variance: 0.6549}

  - name: life_expectancy_with_normal_limits
    model: int_life_expectancy
    config: *own_project
    description: >-
      The years lived are 190/11 and 580/21. The bands' variances add to 0.25 and 1.
    given:
      - {input: ref('int_life_tables'), format: sql, fixture: two_life_tables}
      - {input: ref('int_life_table_changes'), format: sql, fixture: no_changes}
      - {input: ref('int_measured_groups'), format: sql, fixture: two_groups}
    expect:
      rows:
        - {group_id: 1, estimate: 17.2727, se: 0.5, ci_lower: 16.2927, ci_upper: 18.2527}
        - {group_id: 2, estimate: 27.619, se: 1, ci_lower: 25.6591, ci_upper: 29.579}
