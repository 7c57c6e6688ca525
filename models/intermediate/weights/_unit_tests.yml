version: 2

# Their answers are rounded by a macro that dbt finds only where lifegap is the root project.
anchors:
  - &own_project {enabled: "{{ var('lifegap_deaths', '') == '' and target.name != 'lifegap_staged' }}"}

unit_tests:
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
