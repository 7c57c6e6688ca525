version: 2

# Their answers are rounded by a macro that dbt finds only where lifegap is the root project.
anchors:
  - &own_project {enabled: "{{ project_name == 'lifegap' and target.name != 'lifegap_staged' }}"}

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
          select *, 1 as dataset_id, 2020 as middle_year from (values (1, 60, 70), (1, 70, formula.open_age()), (2,
            85, formula.open_age())) as bands (layout_id, age_from, age_to)
      - input: ref('fact_life_tables')
        format: sql
        rows: |
          select 1 as dataset_id, 'All' as period, 'All' as sex, age, 100e0 - age as years from range(100) as ages (age)
    expect:
      rows:
        - {age_from: 60, yll_years: 35.5}
        - {age_from: 70, yll_years: 18}
        - {age_from: 85, yll_years: 10}
