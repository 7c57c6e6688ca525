version: 2

unit_tests:
  - name: a_smoothed_life_expectancy_is_modelled_or_says_why_not
    model: int_smoothed_lives
    config: {enabled: "{{ project_name == 'lifegap' and target.name != 'lifegap_staged' }}"}
    description: The second area's interval is 21 years wide, and the third's fit did not converge.
    given:
      - input: ref('int_area_life_cells')
        format: sql
        rows: |
          select range as group_id, 1 as sibling_set_id, 'area' as dimension, 'All' as parent, 0 as age_from,
            formula.open_age() as age_to, [0, 45, 75] as ages, 15e0 as recorded_deaths, 'deaths20' as reliability,
            say.note(null, null) as problem, problem as caveat
          from range(1, 4)
      - input: ref('int_area_life_fits')
        format: sql
        rows: |
          select *, 0 as age_from
          from (values (1, 78e0, 74e0, 81e0), (2, 75, 62, 83)) as fits (group_id, years, ci_lower, ci_upper)
    expect:
      rows:
        - {group_id: 1, years: 78, ci_lower: 74, reliable: false}
        - {group_id: 2, years: null, ci_lower: null, reliable: null}
        - {group_id: 3, years: null, ci_lower: null, reliable: null}
