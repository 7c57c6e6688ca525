version: 2

# Their answers are rounded by a macro that dbt finds only where lifegap is the root project.
anchors:
  - &own_project {enabled: "{{ project_name == 'lifegap' and target.name != 'lifegap_staged' }}"}

unit_tests:
  - name: people_add_up_a_tree
    model: int_population
    config: *own_project
    description: >-
      At age 0 the tiers add to 30 and 70. At age 5 a county is missing, so nothing above it is known.
    overrides: {macros: {roll_up_steps: [[area, 2], [area, 1]]}}
    given:
      - input: ref('int_banded_population')
        format: sql
        rows: |
          select *, 1 as block_id, 'shared' as banding, 1e0 as population_variance from (values (1, 0, 10e0), (2, 0,
            20), (3, 0, 40), (1, 5, 10), (3, 5, 40)) as cells (stratum_id, age_from, population)
      - {input: ref('int_roll_ups'), format: sql, fixture: three_tiers}
    expect:
      rows:
        - {stratum_id: 1, age_from: 0, population: 10, population_variance: 1}
        - {stratum_id: 2, age_from: 0, population: 20, population_variance: 1}
        - {stratum_id: 3, age_from: 0, population: 40, population_variance: 1}
        - {stratum_id: 4, age_from: 0, population: 30, population_variance: 2}
        - {stratum_id: 5, age_from: 0, population: 70, population_variance: 3}
        - {stratum_id: 1, age_from: 5, population: 10, population_variance: 1}
        - {stratum_id: 3, age_from: 5, population: 40, population_variance: 1}

  - name: a_half_death_has_a_quarter_of_the_variance
    model: int_half_deaths
    config: *own_project
    description: >-
      6 whole deaths and 8 halves are 10, with a variance of 6 + 8/4 = 8. The band with no halves has no row.
    given:
      - input: ref('stg_causes')
        format: sql
        rows: select 'own' as dataset, 'Preventable' as cause, 'Both' as half_of
      - input: ref('int_blocks')
        format: sql
        rows: |
          select *, 'own' as dataset, 0 as all_causes_block_id, null as age_group
          from (values (1, 'Preventable'), (2, 'Both')) as blocks (block_id, cause)
      - input: ref('int_deaths')
        format: sql
        rows: |
          select *, 1 as stratum_id, 'shared' as banding
          from (values (1, 40, 10e0), (2, 40, 8), (1, 20, 5)) as cells (block_id, age_from, deaths_min)
    expect:
      rows:
        - {block_id: 1, age_from: 40, variance_per_death: 0.8}
