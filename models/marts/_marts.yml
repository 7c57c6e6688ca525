version: 2

# Columns that several tables share. Their descriptions are in _columns.md.
anchors:
  - &dataset {name: dataset, data_type: varchar, description: '{{ doc("lifegap", "dataset") }}'}
  - &period {name: period, data_type: varchar, description: '{{ doc("lifegap", "period") }}'}
  - &area {name: area, data_type: varchar, description: '{{ doc("lifegap", "area") }}'}
  - &sex {name: sex, data_type: varchar, description: '{{ doc("lifegap", "sex") }}'}
  - &race_ethnicity {name: race_ethnicity, data_type: varchar, description: '{{ doc("lifegap", "race_ethnicity") }}'}
  - &education {name: education, data_type: varchar, description: '{{ doc("lifegap", "education") }}'}
  - &marital_status {name: marital_status, data_type: varchar, description: '{{ doc("lifegap", "marital_status") }}'}
  - &cause {name: cause, data_type: varchar, description: '{{ doc("lifegap", "cause") }}'}
  - &age_from {name: age_from, data_type: integer, description: '{{ doc("lifegap", "age_from") }}'}
  - &age_to {name: age_to, data_type: integer, description: '{{ doc("lifegap", "age_to") }}'}
  - &standard {name: standard, data_type: varchar, description: '{{ doc("lifegap", "standard") }}'}
  - &dimension {name: dimension, data_type: varchar, description: '{{ doc("lifegap", "dimension") }}'}
  - &reference {name: reference, data_type: varchar, description: '{{ doc("lifegap", "reference") }}'}
  - &note {name: note, data_type: varchar, description: '{{ doc("lifegap", "note") }}'}
  - &note_codes {name: note_codes, data_type: varchar, description: '{{ doc("lifegap", "note_codes") }}'}
  - &reliable {name: reliable, data_type: boolean, description: '{{ doc("lifegap", "reliable") }}'}
  - &deaths {name: deaths, data_type: double, description: '{{ doc("lifegap", "deaths") }}'}
  - &deaths_min {name: deaths_min, data_type: double, description: '{{ doc("lifegap", "deaths_min") }}'}
  - &deaths_max {name: deaths_max, data_type: double, description: '{{ doc("lifegap", "deaths_max") }}'}
  - &population {name: population, data_type: double, description: '{{ doc("lifegap", "population") }}'}
  - &model {name: model, data_type: varchar, description: '{{ doc("lifegap", "model") }}'}
  - &ci_lower {name: ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'}
  - &ci_upper {name: ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'}
  - &earlier {name: reference, data_type: varchar, description: The earlier period.}
  - &is_previous {name: is_previous, data_type: boolean, description: "Whether that is the period before. Otherwise it is the one that the setting reference names."}
  - &is_provisional {name: is_provisional, data_type: boolean, description: "Whether the later period's deaths, or their causes, are still being counted."}
  - &p_value {name: p_value, data_type: double, description: "The two-sided p-value, which is under 0.05 exactly where the 95% interval is clear of zero."}
  - &difference_min {name: difference_min, data_type: double, description: '{{ doc("lifegap", "least") }}'}
  - &difference_max {name: difference_max, data_type: double, description: '{{ doc("lifegap", "most") }}'}
  - &cause_years {name: cause_years, data_type: double, description: "The cause's total over all ages. Each of its rows repeats it, so do not add it up."}
  - &cause_years_ci_lower {name: cause_years_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'}
  - &cause_years_ci_upper {name: cause_years_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'}
  # A fit that calls the stored formulas must know their schema.
  - &calls_formulas {meta: {formula_schema: "{{ 'formula' if project_name == 'lifegap' else target.schema ~ '_lifegap_formula' }}"}}

models:
  - name: levels
    description: >-
      Each dataset's levels as a tree. A dimension with no rows here is All throughout. One row for each `dataset`,
      `dimension` and `level`.
    config: {contract: {enforced: true}}
    data_tests: [{grain: {arguments: {key: [dataset, dimension, level]}}}]
    columns: [
      *dataset,
      {name: dimension, data_type: varchar, description: The dimension.},
      {name: level, data_type: varchar, description: "One of its levels, as the other tables label it."},
      {name: code, data_type: varchar, description: "The level's code, such as a FIPS code, if it is known."},
      {name: parent, data_type: varchar, description: "The level that contains it. NULL for the total, and for a level outside the total."},
      {name: adds_to_parent, data_type: boolean, description: Whether the roll-ups sum it into its parent.},
      {name: is_total, data_type: boolean, description: Whether it is the dimension's total.},
      {name: is_reference, data_type: boolean, description: Whether the other levels are compared with it.},
      {name: is_leftover, data_type: boolean, description: "Whether it holds deaths that belong to no group of people, as Unknown does."},
      {name: position, data_type: integer, description: "Its place in the dimension's order, if there is one."},
      {name: decided_by, data_type: varchar, description: "What placed it: setting, source, label, numbers, default or undecided."},
      {name: breakdown, data_type: integer, description: "Children with the same number divide their parent in one way. Only the first way is summed."},
    ]

  - name: periods
    description: >-
      Each dataset's periods. One row for each `dataset` and `period`.
    config: {contract: {enforced: true}}
    data_tests: [{grain: {arguments: {key: [dataset, period]}}}]
    columns: [
      *dataset, *period,
      {name: starts_on, data_type: date, description: "The period's first day, if it is known."},
      {name: ends_on, data_type: date, description: Its last day.},
      {name: years, data_type: double, description: "The time that its deaths cover, in years, if it is known."},
      {name: is_partial, data_type: boolean, description: Whether the deaths cover only a part of it.},
      {name: kind, data_type: varchar, description: "year, years, financial year, half, quarter, month, week, day, year to date, twelve months or other."},
      {name: is_from_months, data_type: boolean, description: "Whether --months-from added it. Its deaths are also in other periods."},
      {name: years_per_person, data_type: double, description: "For a part of a year with yearly rates, its length, and otherwise 1. Its population in `cells` is people times this."},
    ]

  - name: cells
    description: >-
      Deaths and population by group and age band, with every roll-up. A row with no `age_from` holds deaths of unknown
      age. One row for each group and each `age_from`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [age_from]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *age_from, *age_to,
      *deaths, *deaths_min, *deaths_max, *population,
      {name: population_se, data_type: double, description: The standard error of a population from a survey.},
      {name: race_ratio, data_type: double, description: "What the recorded deaths were multiplied by, under --race-ratios."},
    ]

  - name: age_specific_rates
    description: >-
      The death rate of each group in each age band, with exact Poisson limits. One row for each group and each
      `age_from`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [age_from]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *age_from, *age_to,
      {name: rate, data_type: double, description: "Deaths per 100,000 in the band."},
      *ci_lower, *ci_upper,
      {name: rate_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: rate_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      *reliable, *note, *note_codes,
    ]

  - name: crude_rates
    description: >-
      Each group's deaths over its population, with exact Poisson limits. Deaths of unknown age count. One row for each
      group.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *age_from, *age_to,
      *deaths, *deaths_min, *deaths_max, *population,
      {name: rate, data_type: double, description: "Deaths per 100,000."},
      *ci_lower, *ci_upper,
      {name: rate_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: rate_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      *reliable, *note, *note_codes,
    ]

  - name: adjusted_rates
    description: >-
      Directly age-adjusted death rates, for each group and standard. One row for each group and each `standard`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [standard]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *standard, *age_from,
      *age_to,
      {name: rate, data_type: double, description: "Deaths per 100,000, if the group had the standard's ages."},
      *ci_lower, *ci_upper,
      {name: rate_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: rate_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: se, data_type: double, description: The standard error of the rate.},
      {name: ci_method, data_type: varchar, description: "How the interval was made: fay-feuer, tiwari, dobson or wonder."},
      *reliable, *note, *note_codes,
    ]

  - name: smr
    description: >-
      Indirect adjustment: each group's deaths against those expected at the reference's rates by age. One row for each
      group.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: observed, data_type: double, description: "The group's deaths. NULL where hidden."},
      {name: expected, data_type: double, description: "Its deaths at the reference's rates: the whole dataset's in that period, cause and sex, or the user's."},
      {name: smr, data_type: double, description: Observed over expected deaths.},
      *ci_lower, *ci_upper,
      {name: smr_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: smr_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: rate, data_type: double, description: "The SMR times the reference's crude rate, per 100,000."},
      {name: rate_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: rate_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: rate_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: rate_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      *reliable, *note, *note_codes,
    ]

  - name: ypll
    description: >-
      Years of potential life lost before an age, for each group and standard. One row for each group and each
      `standard`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [standard]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *standard,
      {name: age_limit, data_type: integer, description: The age before which years count as lost.},
      *age_from, *age_to,
      {name: ypll, data_type: double, description: The years lost.},
      {name: ypll_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: ypll_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: ypll_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: ypll_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: rate, data_type: double, description: "Years lost per 100,000 people under the age limit."},
      *ci_lower, *ci_upper,
      {name: rate_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: rate_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: adjusted_rate, data_type: double, description: "The rate adjusted to the standard's people under the age limit."},
      {name: adjusted_rate_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: adjusted_rate_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: adjusted_rate_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: adjusted_rate_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: adjusted_rate_all_ages, data_type: double, description: "The adjusted rate over the whole standard, as CDC gives it."},
      {name: adjusted_rate_all_ages_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: adjusted_rate_all_ages_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: adjusted_rate_all_ages_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: adjusted_rate_all_ages_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      *note, *note_codes, *reliable,
    ]

  - name: disparities
    description: >-
      Each group's ratio and difference to its reference, along each dimension and for each measure. One row for each
      group and each `dimension`, `measure` and `standard`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [dimension, measure, standard]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *dimension,
      {name: measure, data_type: varchar, description: "crude_rate, adjusted_rate, smr or ypll_rate (adjusted)."},
      *standard, *reference,
      {name: ratio, data_type: double, description: "The group's figure over the reference's."},
      *ci_lower, *ci_upper,
      {name: ratio_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: ratio_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: difference, data_type: double, description: "The group's figure minus the reference's."},
      {name: difference_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: difference_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: difference_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: difference_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: reversed, data_type: boolean, description: Whether this ratio and the crude one lie on opposite sides of 1. NULL where hidden counts leave it open.},
      *note, *note_codes, *reliable,
    ]

  - name: life_tables
    description: >-
      Chiang's life table of each group, for all causes, from 100,000 people at its first age. One row for each group
      and each `age_from`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [age_from]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *age_from, *age_to,
      {name: mx, data_type: double, description: Deaths per person-year.},
      {name: qx, data_type: double, description: "The chance of dying in the band, for one who reaches it."},
      {name: survivors, data_type: double, description: How many reach the band.},
      {name: person_years, data_type: double, description: The years that they live in it.},
      {name: ex, data_type: double, description: "The years left to one who reaches the band, up to the table's end."},
      *note, *note_codes, *reliable,
    ]

  - name: life_expectancy
    description: >-
      Life expectancy over the data's whole span of ages, and from 65. With an `age_to` it is partial. One row for each
      group and each `age_from`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [age_from]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *age_from, *age_to,
      {name: years, data_type: double, description: "The years that someone aged `age_from` can expect to live, before `age_to`."},
      *ci_lower, *ci_upper,
      {name: years_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: years_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: se, data_type: double, description: The standard error of the years.},
      *note, *note_codes, *reliable,
    ]

  - name: lifespan_variation
    description: >-
      How widely the ages at death are spread in each group's life table, among those who reach `age_from`. One row for
      each group and each `age_from`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [age_from]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      *age_from,
      {name: e_dagger, data_type: double, description: "The years of life that people have left, on average, when they die."},
      {name: e_dagger_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: e_dagger_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: e_dagger_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: e_dagger_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: sd, data_type: double, description: "The standard deviation of the ages at death, in years."},
      {name: sd_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: sd_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: sd_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: sd_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: gini, data_type: double, description: "Their Gini coefficient, which is 0 where all live equally long."},
      {name: gini_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: gini_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: gini_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: gini_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: iqr, data_type: double, description: "The years between their first and third quartiles."},
      {name: iqr_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: iqr_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: iqr_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: iqr_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: median_age, data_type: double, description: "The age by which half have died."},
      {name: median_age_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: median_age_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: median_age_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: median_age_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: modal_age, data_type: double, description: "The adult age at which most die."},
      {name: modal_age_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: modal_age_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: modal_age_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: modal_age_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      *note, *note_codes, *reliable,
    ]

  - name: lifespan_variation_gaps
    description: >-
      Each group's lifespan variation less its reference's. One row for each group and each `dimension` and `statistic`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [dimension, statistic]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      *dimension,
      {name: statistic, data_type: varchar, description: "A column of lifespan_variation: e_dagger, sd, gini, iqr, median_age or modal_age."},
      *reference,
      {name: difference, data_type: double, description: "The group's figure less the reference's, from the first age."},
      *ci_lower, *ci_upper, *difference_min, *difference_max,
      *note, *note_codes, *reliable,
    ]

  - name: ages_at_death
    description: >-
      The mean and the median age of the deaths themselves, in completed years. They depend on the population's ages.
      One row for each group.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: []}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: mean, data_type: double, description: "The mean age at death."},
      {name: mean_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: mean_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: mean_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: mean_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: median, data_type: double, description: "The median age at death."},
      {name: median_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: median_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: median_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: median_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      *note, *note_codes, *reliable,
    ]

  - name: yll
    description: >-
      Years of life lost against a standard life table, for each group and standard. One row for each group and each
      `standard`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [standard]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *standard, *age_from,
      *age_to,
      {name: yll, data_type: double, description: The years lost.},
      {name: yll_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: yll_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: yll_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: yll_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: rate, data_type: double, description: "Years lost per 100,000 people."},
      *ci_lower, *ci_upper,
      {name: rate_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: rate_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: adjusted_rate, data_type: double, description: The rate adjusted to the standard.},
      {name: adjusted_rate_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: adjusted_rate_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: adjusted_rate_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: adjusted_rate_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      *note, *note_codes, *reliable,
    ]

  - name: gaps
    description: >-
      Each group's gap to its reference in three currencies (Pifarré i Arolas et al.). Positive is a disadvantage. One
      row for each group and each `dimension` and `standard`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [dimension, standard]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *dimension, *standard,
      *reference,
      {name: life_expectancy_gap, data_type: double, description: "The reference's life expectancy minus the group's, in years."},
      {name: life_expectancy_gap_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: life_expectancy_gap_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: life_expectancy_gap_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: life_expectancy_gap_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: syll_gap, data_type: double, description: "The group's adjusted YLL rate minus the reference's, per 100,000."},
      {name: syll_gap_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: syll_gap_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: syll_gap_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: syll_gap_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: yll_rate, data_type: double, description: "The group's YLL per 100,000."},
      {name: counterfactual_yll_rate, data_type: double, description: "Its YLL per 100,000 at the reference's death rates."},
      {name: gap, data_type: double, description: "The GAP: `yll_rate` minus `counterfactual_yll_rate`."},
      *ci_lower, *ci_upper,
      {name: gap_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: gap_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: gap_years, data_type: double, description: "The GAP in years, over the whole group."},
      {name: gap_years_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: gap_years_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: gap_years_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: gap_years_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: excess_deaths, data_type: double, description: "Its deaths beyond those at the reference's death rates."},
      {name: excess_deaths_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: excess_deaths_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      {name: excess_deaths_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: excess_deaths_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      *note, *note_codes, *reliable,
    ]

  - name: gap_benchmarks
    description: >-
      Each gap beside what the group loses to one cause, in the same currency. One row for each group and each
      `dimension`, `standard`, `metric` and `benchmark_cause`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [dimension, standard, metric, benchmark_cause]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *dimension, *reference,
      *standard,
      {name: metric, data_type: varchar, description: "The currency: life_expectancy_gap, syll_gap or gap."},
      {name: benchmark_cause, data_type: varchar, description: The cause that the gap is set against.},
      {name: value, data_type: double, description: The gap.},
      {name: loss, data_type: double, description: "The gain in life expectancy without the cause, or its adjusted or plain YLL rate."},
      {name: loss_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: loss_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: ratio, data_type: double, description: The size of the gap over the loss.},
      *note, *note_codes, *reliable,
      {name: percent_over_life_expectancy, data_type: double, description: "By how many percent `ratio` exceeds that of the life-expectancy gap. NULL on that gap's own row, and where it has no ratio."},
    ]

  - name: age_structures
    description: >-
      The three age structures that the gaps weigh by: a group's own, the standard's and its life table's. One row for
      each group and each `standard` and `age_from`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [standard, age_from]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *standard, *age_from,
      *age_to,
      {name: actual_share, data_type: double, description: "The band's share of the group's people, from 0 to 1."},
      {name: standard_share, data_type: double, description: Its share of the standard.},
      {name: life_table_share, data_type: double, description: "Its share of the years lived in the group's life table."},
      *note, *note_codes, *reliable,
    ]

  - name: life_expectancy_decomposition
    description: >-
      Arriaga's parts of a difference in life expectancy, by age and cause. The cause All is the band's total, and
      Remainder is what the listed causes leave. The dimension All compares with everyone in the area. One row for each
      group and each `dimension`, `reference` and `age_from`. A group can have several references, so filter on
      `reference` too.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [dimension, reference, age_from]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *dimension, *reference,
      *age_from, *age_to,
      {name: years, data_type: double, description: "The part of the group's life expectancy minus the reference's."},
      *note, *note_codes, *reliable, *ci_lower, *ci_upper, *cause_years, *cause_years_ci_lower, *cause_years_ci_upper,
    ]

  - name: changes
    description: >-
      Each group against itself in an earlier period of the same length and season, for each measure. One row for each
      group and each `measure`, `standard` and `reference`. A group can have several references, so filter on
      `reference` too.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [measure, standard, reference]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: measure, data_type: varchar, description: "deaths, crude_rate, adjusted_rate, ypll_rate (adjusted) or life_expectancy."},
      *standard, *earlier, *is_previous,
      {name: value, data_type: double, description: The figure in the period.},
      {name: reference_value, data_type: double, description: The figure in the earlier period.},
      {name: difference, data_type: double, description: The later figure minus the earlier one.},
      *ci_lower, *ci_upper, *difference_min, *difference_max,
      {name: ratio, data_type: double, description: The later figure over the earlier one.},
      {name: ratio_ci_lower, data_type: double, description: '{{ doc("lifegap", "ci_lower") }}'},
      {name: ratio_ci_upper, data_type: double, description: '{{ doc("lifegap", "ci_upper") }}'},
      *p_value,
      {name: direction, data_type: varchar, description: "rose or fell where the interval is clear of zero, and otherwise unclear. NULL where there is no interval."},
      *is_provisional, *reliable, *note, *note_codes,
    ]

  - name: change_decomposition
    description: >-
      Arriaga's parts of a change in life expectancy, by age and cause. The cause All is the band's total, and Remainder
      is what the listed causes leave. One row for each group and each `reference` and `age_from`. A group can have
      several references, so filter on `reference` too.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [reference, age_from]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *earlier, *is_previous,
      *age_from, *age_to,
      {name: years, data_type: double, description: "The part of the later life expectancy minus the earlier one."},
      *ci_lower, *ci_upper, *cause_years, *cause_years_ci_lower, *cause_years_ci_upper,
      *is_provisional, *reliable, *note, *note_codes,
    ]

  - name: gap_changes
    description: >-
      The change in each group's gap to its reference since an earlier period, along each dimension and for each
      measure. One row for each group and each `dimension`, `measure`, `standard` and `reference_period`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [dimension, measure, standard, reference_period]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *dimension,
      {name: measure, data_type: varchar, description: "rate_ratio or rate_difference (of adjusted rates), life_expectancy_gap, or gap (the GAP)."},
      *standard, *reference,
      {name: reference_period, data_type: varchar, description: The earlier period.},
      *is_previous,
      {name: value, data_type: double, description: The gap in the period.},
      {name: earlier_value, data_type: double, description: The gap in the earlier period.},
      {name: difference, data_type: double, description: The later gap minus the earlier one.},
      *ci_lower, *ci_upper, *difference_min, *difference_max, *p_value,
      {name: direction, data_type: varchar, description: "widened, narrowed or reversed where the interval is clear of zero, and otherwise unclear. NULL where there is no interval."},
      *is_provisional, *reliable, *note, *note_codes,
    ]

  - name: life_expectancy_pairs
    description: >-
      Each finest group against every other in its area, and against everyone there. One row for each group and each
      other group.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, of_other_group: true}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: other_group, data_type: varchar, description: "The other group, in words."},
      {name: other_sex, data_type: varchar, description: "The other group's sex."},
      {name: other_race_ethnicity, data_type: varchar, description: "The other group's race and Hispanic origin."},
      {name: other_education, data_type: varchar, description: "The other group's education."},
      {name: other_marital_status, data_type: varchar, description: "The other group's marital status."},
      {name: difference, data_type: double, description: "The group's life expectancy minus the other's, in years."},
      *ci_lower, *ci_upper,
      {name: p_value, data_type: double, description: "The two-sided p-value of the difference, not corrected for the many pairs."},
      {name: outsurvival, data_type: double, description: The chance that a member of the group outlives one of the other. A tie counts a half.},
      {name: q_value, data_type: double, description: "The false discovery rate at this p-value, over the pairs of one area and period."},
      *note, *note_codes, *reliable,
    ]

  - name: life_expectancy_tree
    description: >-
      Life expectancy split by one social dimension after another, in order of the variance that each explains. One row
      for each group.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: depth, data_type: integer, description: How many dimensions the node is split by.},
      {name: split_by, data_type: varchar, description: The last of them.},
      {name: level, data_type: varchar, description: "The node's level of that dimension."},
      *age_from, *age_to,
      {name: years, data_type: double, description: Life expectancy.},
      *ci_lower, *ci_upper,
      {name: years_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: years_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: change, data_type: double, description: "The node's life expectancy minus its parent's."},
      *note, *note_codes, *reliable,
    ]

  - name: risk_score_points
    config: *calls_formulas
    description: >-
      Each level's effect on the risk of dying, for each period, area and cause (Bergeron-Boucher et al.). One row for
      each `dataset`, `period`, `area`, `cause`, `model`, `dimension` and `level`.
    data_tests: [{grain: {arguments: {key: [dataset, period, area, cause, model, dimension, level]}}}]
    columns: [
      *dataset, *period, *area, *cause, *model,
      {name: dimension, data_type: varchar, description: "The dimension, or two joined by × for an interaction."},
      {name: level, data_type: varchar, description: Its level.},
      {name: is_reference, data_type: boolean, description: Whether the other levels are measured from this one.},
      {name: coefficient, data_type: double, description: The log hazard ratio; years in the linear model.},
      {name: se, data_type: double, description: The standard error of the coefficient.},
      {name: ci_lower, data_type: double, description: Lower confidence limit of the coefficient.},
      {name: ci_upper, data_type: double, description: Upper confidence limit of the coefficient.},
      {name: points, data_type: integer, description: "-10 times the coefficient, rounded; in the linear model, the years rounded. More is better."},
      *note, *note_codes,
      {name: reliable, data_type: boolean, description: "Whether the level and its reference meet the dataset's rule of `reliability`."},
    ]

  - name: risk_scores
    description: >-
      The score of each finest group. One row for each group and each `model`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [model]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *model,
      {name: score, data_type: integer, description: "The sum of the group's points."},
      {name: hazard_ratio, data_type: double, description: "exp(-score / 10): its risk against the reference group's."},
      {name: high_risk, data_type: boolean, description: "Whether the score is under the dataset's `high_risk_below`."},
      *note, *note_codes,
      &sd_threshold {name: sd_threshold, data_type: integer, description: "The score of death rates one standard deviation above the groups' mean. NULL in the linear model."},
      {name: high_risk_by_sd, data_type: boolean, description: "Whether the score is `sd_threshold` or lower, and not the best of its fit."},
      {name: reliable, data_type: boolean, description: "Whether all the points in the score are reliable."},
    ]

  - name: risk_score_spread
    description: >-
      Each fit's range of scores, beside the spread of the groups' death rates (Bergeron-Boucher et al.). One row for
      each `dataset`, `period`, `area`, `cause` and `model`.
    config: {contract: {enforced: true}}
    data_tests: [{grain: {arguments: {key: [dataset, period, area, cause, model]}}}]
    columns: [
      *dataset, *period, *area, *cause, *model,
      {name: scored_groups, data_type: bigint, description: The number of groups that have a score.},
      {name: lowest_score, data_type: integer, description: The worst score.},
      {name: highest_score, data_type: integer, description: The best score.},
      *sd_threshold,
      {name: percent_high_risk, data_type: double, description: "The percent of the scored groups that are `high_risk_by_sd`."},
      {name: score_range, data_type: integer, description: The best score less the worst.},
      {name: rate_spread, data_type: double, description: "The standard deviation of the groups' rates over their mean, averaged over the age bands. Chance adds to it."},
      {name: reliable, data_type: boolean, description: Whether every score is reliable.},
      *note, *note_codes,
    ]

  - name: rate_decomposition
    description: >-
      Kitagawa's split of a difference in crude rates. The dimension `period` compares a group with its own first period
      of that length. One row for each group and each `dimension` and `reference`. A group can have several references,
      so filter on `reference` too.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [dimension, reference]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *dimension, *reference,
      {name: difference, data_type: double, description: "The group's crude rate less the reference's, without deaths of unknown age."},
      {name: ci_lower, data_type: double, description: Lower confidence limit of `difference`.},
      {name: ci_upper, data_type: double, description: Upper confidence limit of `difference`.},
      {name: difference_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: difference_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: from_rates, data_type: double, description: "The part that comes from the rates at each age."},
      {name: from_rates_ci_lower, data_type: double, description: Lower confidence limit of `from_rates`.},
      {name: from_rates_ci_upper, data_type: double, description: Upper confidence limit of `from_rates`.},
      {name: from_rates_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: from_rates_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: from_ages, data_type: double, description: "The part that comes from the age structures."},
      {name: from_ages_ci_lower, data_type: double, description: Lower confidence limit of `from_ages`.},
      {name: from_ages_ci_upper, data_type: double, description: Upper confidence limit of `from_ages`.},
      {name: from_ages_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: from_ages_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: reliable, data_type: boolean, description: "Whether both crude rates meet the dataset's rule of `reliability`."},
      *note, *note_codes,
    ]

  - name: burden_bounds
    config: *calls_formulas
    description: >-
      Bounds on each racial group's burden where ages are banded, counts hidden and race unknown (Xu et al.). They
      describe what is hidden, not sampling error. One row for each group and each `measure`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [measure]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: measure, data_type: varchar, description: "deaths, death_share, ypll, ypll_share, adjusted_ypll_rate (over all ages), adjusted_death_rate, ypll_rate_ratio or death_rate_ratio. Shares are in percent."},
      *standard,
      {name: ci_lower, data_type: double, description: "The lower quantile, over the draws, of the least that the measure can be."},
      {name: ci_upper, data_type: double, description: The upper quantile of the most that it can be.},
      {name: population_share, data_type: double, description: "The group's percent of the population."},
      {name: representation, data_type: varchar, description: "over-represented, under-represented or indistinguishable."},
      *note, *note_codes,
      {name: against_deaths, data_type: varchar, description: "For ypll_share and ypll_rate_ratio, where the bounds lie against those for deaths: above, below or overlaps."},
      {name: verdict, data_type: varchar, description: "For those two, what the disparity in YPLL does to that in deaths: exceeds, equals, falls short or reverses."},
      {name: reliable, data_type: boolean, description: "Whether the fewest deaths that the group, and a ratio's reference, can have meet the dataset's rule of `reliability`."},
    ]

  - name: infant_mortality
    description: >-
      Deaths of infants per 1,000 live births of the same period, for the groups that have births. One row for each
      group and each `measure`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [measure]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: measure, data_type: varchar, description: "infant (under a year), neonatal (under 28 days) or postneonatal (the rest)."},
      *deaths, *deaths_min, *deaths_max,
      {name: births, data_type: double, description: Live births.},
      {name: rate, data_type: double, description: "Deaths per 1,000 live births."},
      *ci_lower, *ci_upper,
      {name: rate_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: rate_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      *reliable, *note, *note_codes,
    ]

  - name: maternal_mortality
    description: >-
      Maternal deaths per 100,000 live births of the same period, for the groups that have births. One row for each
      group and each `measure`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [measure]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: measure, data_type: varchar, description: "maternal (within 42 days of the end of a pregnancy) or late (in the rest of a year)."},
      *deaths, *deaths_min, *deaths_max,
      {name: births, data_type: double, description: Live births.},
      {name: rate, data_type: double, description: "Deaths per 100,000 live births."},
      *ci_lower, *ci_upper,
      {name: rate_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: rate_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      *note, *note_codes, *reliable,
    ]

  - name: groupings
    description: >-
      The areas that each level of a grouping is the sum of. One row for each `dataset`, `dimension` and `area`.
    config: {contract: {enforced: true}}
    data_tests: [{grain: {arguments: {key: [dataset, dimension, area]}}}]
    columns: [
      *dataset,
      {name: dimension, data_type: varchar, description: The grouping.},
      {name: level, data_type: varchar, description: "One of its levels, such as a region."},
      {name: area, data_type: varchar, description: An area in that level.},
    ]

  - name: leading_causes
    description: >-
      Each group's causes in rank, within each list. A cause that lies within another is seldom ranked. One row for each
      group and each `measure` and `cause_list`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [measure, cause_list]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: measure, data_type: varchar, description: "deaths, ypll or yll."},
      {name: rank, data_type: bigint, description: "1 for the largest. NULL where a cause that has only a range leaves it open."},
      {name: rank_min, data_type: bigint, description: The best rank that the hidden counts allow.},
      {name: rank_max, data_type: bigint, description: The worst rank that they allow.},
      {name: value, data_type: double, description: "The deaths, or the years lost."},
      *ci_lower, *ci_upper,
      {name: value_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: value_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      {name: share, data_type: double, description: "The cause's percent of all causes."},
      {name: share_min, data_type: double, description: '{{ doc("lifegap", "least") }}'},
      {name: share_max, data_type: double, description: '{{ doc("lifegap", "most") }}'},
      *note, *note_codes, *reliable,
      {name: cause_list, data_type: varchar, description: "The list that it is ranked in, for death records."},
    ]

  - name: inequality_indices
    description: >-
      Summaries of inequality across all the levels of a dimension. That dimension's own column holds its total. One row
      for each group and each `dimension`, `measure`, `standard` and `statistic`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [dimension, measure, standard, statistic]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: dimension, data_type: varchar, description: The dimension that is summarised.},
      {name: measure, data_type: varchar, description: "adjusted_rate, ypll_rate or life_expectancy."},
      *standard,
      {name: statistic, data_type: varchar, description: "sii, rii, aci and rci (ordered dimensions only), bgv, index_of_disparity (percent), theil, mld or paf (a fraction)."},
      {name: value, data_type: double, description: The statistic.},
      *ci_lower, *ci_upper,
      {name: reference, data_type: varchar, description: "For paf, the best level."},
      *note, *note_codes, *reliable,
      {name: value_min, data_type: double, description: "The least that hidden counts allow. Where any are hidden, only the indices of ordered levels have it."},
      {name: value_max, data_type: double, description: "The most that they allow."},
    ]

  - name: trends
    description: >-
      The annual percent change of each group's rates, ratios and life expectancy. `period` is the span that was fitted.
      One row for each group and each `measure`, `standard` and `dimension`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [measure, standard, dimension]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: measure, data_type: varchar, description: &trend_measure "adjusted_rate, ypll_rate, life_expectancy, crude_rate where there are no ages, or a measure of `disparities` followed by _ratio."},
      *standard, *dimension, *reference,
      {name: points, data_type: bigint, description: The number of periods fitted.},
      {name: annual_percent_change, data_type: double, description: From weighted least squares of the log on the year.},
      *ci_lower, *ci_upper, *note, *note_codes, *reliable,
      &joinpoints {name: joinpoints, data_type: integer, description: "The number of times that the trend turned."},
      {name: average_annual_percent_change, data_type: double, description: "The average over `trend_segments`, weighed by their lengths."},
      {name: average_annual_percent_change_ci_lower, data_type: double, description: Its lower limit.},
      {name: average_annual_percent_change_ci_upper, data_type: double, description: Its upper limit.},
      {name: annual_change, data_type: double, description: "The straight line's change in a year at its middle, in the measure's own unit: years, for life expectancy."},
      {name: annual_change_ci_lower, data_type: double, description: Its lower limit.},
      {name: annual_change_ci_upper, data_type: double, description: Its upper limit.},
    ]

  - name: trend_segments
    description: >-
      The segments between the joinpoints of each trend. `period` is the span that was fitted. One row for each group
      and each `measure`, `standard`, `dimension` and `segment`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [measure, standard, dimension, segment]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: measure, data_type: varchar, description: *trend_measure}, *standard, *dimension, *reference,
      &segment {name: segment, data_type: integer, description: "The segment's number, from 1."}, *joinpoints,
      {name: year_from, data_type: integer, description: "Where it starts: after the first, a joinpoint. Of a pooled period, the middle year."},
      {name: year_to, data_type: integer, description: Where it ends.},
      {name: year_from_ci_lower, data_type: integer, description: The lower limit of the joinpoint that it starts at.},
      {name: year_from_ci_upper, data_type: integer, description: Its upper limit.},
      {name: annual_percent_change, data_type: double, description: The change along the segment.},
      *ci_lower, *ci_upper, *note, *note_codes, *reliable,
    ]

  - name: trend_points
    description: >-
      Each period's figure beside the value of its joinpoint fit, for charts. One row for each group and each `measure`,
      `standard` and `dimension`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [measure, standard, dimension]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: measure, data_type: varchar, description: *trend_measure}, *standard, *dimension, *reference, *segment,
      {name: observed, data_type: double, description: The period's own rate or ratio.},
      {name: se, data_type: double, description: Its standard error.},
      {name: fitted, data_type: double, description: The fit's value.},
      {name: is_left_out, data_type: boolean, description: Whether the period was left out of the fit.},
      *note, *note_codes, *reliable,
    ]

  - name: area_ranks
    description: >-
      Each area's rank within its parent, with an interval, and whether it differs from the parent. One row for each
      group and each `measure` and `standard`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [measure, standard]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: measure, data_type: varchar, description: "adjusted_rate, ypll_rate (adjusted), life_expectancy or smoothed_life_expectancy; crude_rate without ages."},
      *standard,
      &place_dimension {name: dimension, data_type: varchar, description: "area, or the grouping whose level this is."},
      &place_parent {name: parent, data_type: varchar, description: The level that contains it and its siblings.},
      {name: value, data_type: double, description: The area's own figure.},
      *ci_lower, *ci_upper,
      {name: value_min, data_type: double, description: The least that hidden counts allow.},
      {name: value_max, data_type: double, description: The most.},
      {name: parent_value, data_type: double, description: The parent's figure.},
      {name: rank, data_type: integer, description: "1 is the highest figure: the worst rate, and the best life expectancy."},
      {name: rank_lower, data_type: integer, description: One more than the number of areas that are clearly higher.},
      {name: rank_upper, data_type: integer, description: The number of areas that are not clearly lower.},
      {name: areas, data_type: integer, description: The number of areas ranked.},
      {name: against_parent, data_type: varchar, description: "higher, lower or unclear, at the dataset's confidence."},
      {name: against_parent_998, data_type: varchar, description: "The same at 99.8%."},
      {name: expected, data_type: double, description: "For a death rate, the deaths expected at the parent's rates by age."},
      {name: smr, data_type: double, description: Observed over expected deaths.},
      *note, *note_codes, *reliable,
    ]

  - name: smoothed_rates
    description: >-
      Modelled rates for areas, drawn toward their siblings'. They are no observed figures. One row for each group and
      each `standard`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [standard]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      *standard, *place_dimension, *place_parent,
      {name: rate, data_type: double, description: "The modelled rate per 100,000: adjusted, or crude where standard is NULL."},
      *ci_lower, *ci_upper,
      {name: smr, data_type: double, description: The modelled ratio of its rates to the parent's.},
      {name: smr_ci_lower, data_type: double, description: Its lower limit.},
      {name: smr_ci_upper, data_type: double, description: Its upper limit.},
      {name: prior_weight, data_type: double, description: "The share of the estimate that comes from the other areas, from 0 to 1."},
      {name: expected, data_type: double, description: The deaths expected at the parent's rates by age.},
      {name: parent_rate, data_type: double, description: The parent's rate that the ratio multiplies.},
      *note, *note_codes,
      {name: reliable, data_type: boolean, description: Whether the interval is no wider than the estimate.},
    ]

  - name: smoothed_life_expectancy
    description: >-
      Modelled life expectancy for areas, by TOPALS, from the first age and from 65. It is no observed figure. One row
      for each group and each `age_from`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [age_from]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      *age_from, *age_to, *place_dimension, *place_parent,
      {name: years, data_type: double, description: "The modelled years that someone aged `age_from` can expect to live, before `age_to`."},
      *ci_lower, *ci_upper,
      *note, *note_codes, *reliable,
    ]

  - name: group_index
    description: >-
      What the views in the schema bi need to know of each group. One row for each group.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: []}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: year, data_type: integer, description: "The year that has most of the period. NULL for a longer one."},
      {name: starts_on, data_type: date, description: The period's first day.},
      {name: ends_on, data_type: date, description: Its last day.},
      {name: area_code, data_type: varchar, description: "The FIPS code of a US state or county, or the code that the file gave."},
      {name: state_code, data_type: varchar, description: "Its state's ISO 3166-2 code, such as US-MI."},
      {name: area_parent, data_type: varchar, description: The area that contains it.},
      {name: is_total_period, data_type: boolean, description: Whether the row is of its total.},
      {name: is_total_area, data_type: boolean, description: Whether the row is of its total.},
      {name: is_total_sex, data_type: boolean, description: Whether the row is of its total.},
      {name: is_total_race_ethnicity, data_type: boolean, description: Whether the row is of its total.},
      {name: is_total_education, data_type: boolean, description: Whether the row is of its total.},
      {name: is_total_marital_status, data_type: boolean, description: Whether the row is of its total.},
      {name: is_total_cause, data_type: boolean, description: Whether the row is of its total.},
      {name: is_finest, data_type: boolean, description: Whether bi.deaths has it. These groups count each death once.},
      {name: group_key, data_type: bigint, description: "Its number in the dataset. A negative one is the rest of that total, less its parts."},
      {name: part_of, data_type: bigint, description: "The total that it is subtracted from, to find the rest."},
    ]

  - name: excess_mortality
    description: >-
      Deaths beyond those that the baseline predicts. The rows of one `span` add up; those of several do not. One row
      for each group and each `span`.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: [span]}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause,
      {name: span, data_type: varchar, description: "period (a week or a month), year, whole (whose period is All), or partial."},
      {name: starts_on, data_type: date, description: The first day that it covers.},
      {name: ends_on, data_type: date, description: The last day.},
      {name: periods, data_type: integer, description: The number of periods summed.},
      {name: is_baseline, data_type: boolean, description: Whether all of them are in the baseline.},
      {name: observed, data_type: double, description: "The deaths, unless some are hidden."},
      {name: observed_min, data_type: double, description: The fewest that hidden counts allow.},
      {name: observed_max, data_type: double, description: The most.},
      {name: expected, data_type: double, description: The deaths that the baseline predicts.},
      {name: expected_min, data_type: double, description: The fewest that the baseline's hidden counts allow.},
      {name: expected_max, data_type: double, description: The most.},
      {name: expected_ci_lower, data_type: double, description: "The lower limit of the expected deaths, from the baseline's own error."},
      {name: expected_ci_upper, data_type: double, description: Their upper limit.},
      {name: excess, data_type: double, description: Observed less expected deaths.},
      {name: excess_min, data_type: double, description: The least that hidden counts allow.},
      {name: excess_max, data_type: double, description: The most.},
      {name: se, data_type: double, description: The standard error of the excess.},
      *ci_lower, *ci_upper,
      {name: percent, data_type: double, description: The excess as a percentage of the expected deaths.},
      {name: percent_ci_lower, data_type: double, description: Its lower limit.},
      {name: percent_ci_upper, data_type: double, description: Its upper limit.},
      {name: baseline, data_type: varchar, description: The years or dates of the baseline.},
      {name: baseline_method, data_type: varchar, description: "quasi-Poisson, quasi-Poisson by age, or least squares."},
      {name: baseline_trend, data_type: varchar, description: "The rule for the baseline's trend: linear, held or none."},
      {name: dispersion, data_type: double, description: "The variance about the baseline, over that of a Poisson count."},
      *note, *note_codes, *reliable,
    ]

  - name: sources
    description: >-
      The files that each dataset was read from. One row for each `dataset`, `file`, `format`, `sha256`, `filters` and
      `row_count`.
    config: {contract: {enforced: true}}
    data_tests: [{grain: {arguments: {key: [dataset, file, format, sha256, filters, row_count]}}}]
    columns: [
      *dataset,
      {name: file, data_type: varchar, description: "The file's name, without its folder."},
      {name: format, data_type: varchar, description: What it was read as.},
      {name: sha256, data_type: varchar, description: Its checksum.},
      {name: row_count, data_type: bigint, description: The rows of data in it.},
      {name: filters, data_type: varchar, description: "What its footer, or its format, restricts it to."},
      {name: citation, data_type: varchar, description: How to cite it.},
    ]

  - name: checks
    description: >-
      What each build compared, and what agreed. The deaths read are those in the cells and those left out. One row for
      each `dataset`, `check` and `subject`.
    config: {contract: {enforced: true}}
    data_tests: [{grain: {arguments: {key: [dataset, check, subject]}}}]
    columns: [
      *dataset,
      {name: check, quote: true, data_type: varchar, description: "deaths_read, deaths_in_cells, deaths_left_out, published_total, parts_within_total, published_rate, published_percentage, structure or plausible."},
      {name: subject, data_type: varchar, description: "What was compared, or why deaths were left out."},
      {name: compared, data_type: double, description: "How many figures were compared; for the checks of deaths, how many deaths."},
      {name: agreed, data_type: double, description: "How many of them agreed, within rounding and hidden counts."},
      {name: worst_difference, data_type: double, description: "The largest difference, in the figures' own unit."},
      {name: passed, data_type: boolean, description: False where a difference is large enough for a warning.},
      {name: message, data_type: varchar, description: "What failed, and where."},
      {name: detail, data_type: varchar, description: The figures that differ.},
      {name: remedy, data_type: varchar, description: What to do about it.},
    ]

  - name: data_issues
    description: >-
      Warnings and notes about each dataset. One row for each `dataset`, `code` and `message`.
    config: {contract: {enforced: true}}
    data_tests: [{grain: {arguments: {key: [dataset, code, message]}}}]
    columns: [
      *dataset,
      {name: severity, data_type: varchar, description: warning or info.},
      {name: code, data_type: varchar, description: A fixed name for the kind of issue.},
      {name: message, data_type: varchar, description: "What was found, and where."},
      {name: remedy, data_type: varchar, description: What to do about it.},
    ]
