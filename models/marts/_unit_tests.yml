version: 2

# Their answers are rounded by a macro that dbt finds only where lifegap is the root project.
anchors:
  - &own_project {enabled: "{{ project_name == 'lifegap' and target.name != 'lifegap_staged' }}"}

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

  - name: half_die_at_65_and_half_at_75
    model: lifespan_variation
    config: *own_project
    description: >-
      They lose 7.5 and 2.5 years, so e-dagger is 5. Half of all pairs are 10 years apart, so the Gini is 2.5 / 70.
    overrides:
      macros:
        further_dimensions: []
        all_groups: ""
        with_cells: select 1
        with_life_expectancy: |
          select 'own' as "label dataset", 'All' as "label period", 'All' as "label area", 'All' as "label sex",
            'All' as "label race_ethnicity", 'All' as "label education", 'All' as "label marital_status", 'All' as "label cause",
            60 as age_from, false as has_counts, 2e0 as z, say.note(null, null) as caveat,
            [formula.bare_cell(60, 70, 1 / 15, 1 / 15, 1, null, 1),
              formula.bare_cell(70, 80, 1, 1, 1, null, 1),
              formula.bare_cell(80, 999, 1, 1, 1, null, 1)] as cells,
            formula.life_tables([[formula.life_band(c, c.deaths_min, null) for c in cells]])[1] as life_table,
            {'low': 10, 'reliable': true, 'note': caveat} as life, nullif(life, life) as life_from_65
    given: []
    expect:
      rows:
        - {age_from: 60, e_dagger: 5, sd: 5, gini: 0.0357, median_age: 70, modal_age: null}

  - name: five_deaths_have_a_mean_and_a_median
    model: ages_at_death
    config: *own_project
    description: Deaths at 20, 70, 70, 80 and 90.
    overrides:
      macros:
        further_dimensions: []
        all_groups: ""
        with_exact_ages: select 1
        with_cells: |
          select 'own' as "label dataset", 'All' as "label period", 'All' as "label area", 'All' as "label sex",
            'All' as "label race_ethnicity", 'All' as "label education", 'All' as "label marital_status", 'All' as "label cause",
            [{'age': d[1], 'deaths': d[2] * 1e0} for d in [[20, 1], [70, 2], [80, 1], [90, 1]]] as exact_ages,
            [formula.bare_cell(0, 999, 5, 5, 1, null, 1)] as cells, 5e0 as deaths_min, 5e0 as deaths_max, 1e0 as death_weight,
            true as has_counts, false as is_official, false as is_cause_in_doubt, cast(null as integer) as no_deaths_at,
            2e0 as z, 'deaths20' as reliability, say.note(null, null) as caveat, caveat as age_problem
    given: []
    expect:
      rows:
        - {mean: 66, median: 70, reliable: false}

  - name: maternal_deaths_are_per_100000_births
    model: maternal_mortality
    config: *own_project
    description: 12 deaths in 60,000 births. The records have no late death, and so no group of that cause.
    overrides:
      macros:
        further_dimensions: []
        with_cells: |
          select 2 as block_id, 1 as stratum_id, 1 as group_id, 12e0 as deaths_min, 12e0 as deaths_max, 1e0 as death_weight
    given:
      - {input: ref('fact_births'), format: sql, rows: "select 1 as block_id, 1 as stratum_id, 6e4 as births"}
      - input: ref('fact_blocks')
        format: sql
        rows: |
          select *, 1 as births_block_id, 'own' as dataset, 'All' as period, false as is_partial, 0.95e0 as confidence,
            'deaths20' as reliability, true as absent_is_zero,
            {'is_cause_in_doubt': false, 'provisional': say.note(null, null)} as remarks
          from (values (1, 'All'), (2, 'Maternal deaths'), (3, 'Late maternal deaths')) as blocks (block_id, cause)
      - input: ref('fact_strata')
        format: sql
        rows: |
          select 1 as stratum_id, false as is_internal, false as is_unknown, 'All' as sex, 'All' as "label area",
            'All' as "label sex", 'All' as "label race_ethnicity", 'All' as "label education", 'All' as "label marital_status"
    expect:
      rows:
        - {measure: maternal, deaths: 12, rate: 20}
        - {measure: late, deaths: 0, rate: 0}

  - name: two_halves_have_a_concentration_index
    model: inequality_indices
    config: *own_project
    description: >-
      Rates of 400 and then 100, whose mean is 250. The halves weigh -1/4 and 1/4, so the ACI is -75, and the RCI -0.3.
      The mean log deviation is ln(250 / 200).
    overrides:
      macros:
        further_dimensions: []
        fact: (select 1)
        with_cells: select 1 as population, 1 as banded_population
        in_shared_bands: select 1
        headline_figures: |
          select *, 'own' as "label dataset", 'All' as "label period", 'All' as "label area", 'All' as "label sex",
            'All' as "label race_ethnicity", 'All' as "label education", 'All' as "label marital_status", 'All' as "label cause",
            'income' as dimension, 'adjusted_rate' as measure, 'us2000' as standard, position as level_id,
            position as original_id, 'Level ' || position as level, 2 as level_count, true as is_ordered, 2e0 as z,
            estimate as low, estimate as high, 10e0 as se, 1e3 as level_people, true as reliable,
            say.note(null, null) as note, note as caveat
          from (values (1, 400e0), (2, 100)) as levels (position, estimate)
    given: []
    expect:
      rows:
        - {statistic: aci, value: -75}
        - {statistic: rci, value: -0.3}
        - {statistic: mld, value: 0.2231}
        - {statistic: sii, value: -600}
        - {statistic: rii, value: null}
        - {statistic: bgv, value: 22500}
        - {statistic: index_of_disparity, value: 60}
        - {statistic: theil, value: 0.1927}
        - {statistic: paf, value: 0.6}
