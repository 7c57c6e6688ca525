version: 2

# Both read a warehouse of lifegap's own project, so a project that installs the package has neither.
anchors:
  - &own_project {enabled: "{{ project_name == 'lifegap' }}"}

exposures:
  - name: report
    label: The report
    type: analysis
    description: What `lifegap report` writes. It shows the marts as the publishing rule releases them.
    owner: {name: lifegap}
    config: *own_project
    depends_on:
      - ref('age_specific_rates')
      - ref('crude_rates')
      - ref('adjusted_rates')
      - ref('smr')
      - ref('ypll')
      - ref('disparities')
      - ref('rate_decomposition')
      - ref('life_expectancy')
      - ref('lifespan_variation')
      - ref('yll')
      - ref('gaps')
      - ref('gap_benchmarks')
      - ref('age_structures')
      - ref('life_expectancy_decomposition')
      - ref('changes')
      - ref('change_decomposition')
      - ref('gap_changes')
      - ref('life_expectancy_tree')
      - ref('risk_score_points')
      - ref('risk_scores')
      - ref('risk_score_spread')
      - ref('burden_bounds')
      - ref('infant_mortality')
      - ref('maternal_mortality')
      - ref('leading_causes')
      - ref('inequality_indices')
      - ref('trends')
      - ref('trend_segments')
      - ref('trend_points')
      - ref('excess_mortality')
      - ref('predicted_deaths')
      - ref('smoothed_life_expectancy')
      - ref('area_ranks')
      - ref('smoothed_rates')
      - ref('datasets')
      - ref('sources')
      - ref('data_issues')
      - ref('levels')
      - ref('checks')
      - ref('periods')

  - name: dashboard
    label: The Superset dashboard
    type: dashboard
    description: The dashboard in superset/. It reads these views in the file that `lifegap export published.duckdb` writes.
    owner: {name: lifegap}
    config: *own_project
    depends_on: [ref('bi_deaths'), ref('bi_indicators')]
