version: 2

# The columns that the views take from group_index are described there.
anchors:
  - &dataset {name: dataset, data_type: varchar}
  - &period {name: period, data_type: varchar}
  - &area {name: area, data_type: varchar}
  - &sex {name: sex, data_type: varchar}
  - &race_ethnicity {name: race_ethnicity, data_type: varchar}
  - &education {name: education, data_type: varchar}
  - &marital_status {name: marital_status, data_type: varchar}
  - &cause {name: cause, data_type: varchar}
  - &year {name: year, data_type: integer}
  - &starts_on {name: starts_on, data_type: date}
  - &ends_on {name: ends_on, data_type: date}
  - &area_code {name: area_code, data_type: varchar}
  - &state_code {name: state_code, data_type: varchar}
  - &area_parent {name: area_parent, data_type: varchar}
  - &is_total_period {name: is_total_period, data_type: boolean}
  - &is_total_area {name: is_total_area, data_type: boolean}
  - &is_total_sex {name: is_total_sex, data_type: boolean}
  - &is_total_race_ethnicity {name: is_total_race_ethnicity, data_type: boolean}
  - &is_total_education {name: is_total_education, data_type: boolean}
  - &is_total_marital_status {name: is_total_marital_status, data_type: boolean}
  - &is_total_cause {name: is_total_cause, data_type: boolean}

models:
  - name: bi_deaths
    description: "One row for each finest group and age band. Any sum of its deaths within one dataset counts each death once. Made by lifegap."
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *year, *starts_on, *ends_on,
      *area_code, *state_code, *area_parent, *is_total_period, *is_total_area, *is_total_sex, *is_total_race_ethnicity,
      *is_total_education, *is_total_marital_status, *is_total_cause,
      {name: age_from, data_type: integer, description: "The band's first age. NULL for deaths whose ages are unknown or not shown."},
      {name: age_to, data_type: integer, description: "The first age after it. NULL for an open band."},
      {name: age_label, data_type: varchar, description: "The band, written so that it sorts.", data_tests: [never_null]},
      {name: deaths, data_type: double, description: "The deaths, unless the count is hidden."},
      {name: deaths_min, data_type: double, description: "The fewest that a hidden count allows. NULL if it is missing or withheld."},
      {name: deaths_max, data_type: double, description: The most.},
      {name: is_hidden, data_type: boolean, description: "Whether the count is hidden, missing or withheld, so that a sum of deaths lacks it."},
      &is_synthetic {name: is_synthetic, data_type: boolean, description: Whether the dataset is made up.},
      {name: note, data_type: varchar, description: "Why a dataset has only this row."},
    ]
  - name: bi_indicators
    description: "One row of headline figures for each group, totals too. Do not sum or average them: filter on the is_total columns. Made by lifegap."
    data_tests: [{never_null: {arguments: {column_name: dataset}}}]
    columns: [
      *dataset, *period, *area, *sex, *race_ethnicity, *education, *marital_status, *cause, *year, *starts_on, *ends_on,
      *area_code, *state_code, *area_parent, *is_total_period, *is_total_area, *is_total_sex, *is_total_race_ethnicity,
      *is_total_education, *is_total_marital_status, *is_total_cause,
      {name: standard, data_type: varchar, description: "The dataset's first standard population, to which these rates are adjusted."},
      *is_synthetic,
      {name: deaths, data_type: double, description: "The deaths, unless some are hidden."},
      {name: deaths_min, data_type: double, description: The fewest that hidden counts allow.},
      {name: deaths_max, data_type: double, description: The most.},
      {name: population, data_type: double, description: The people or person-years.},
      {name: crude_rate, data_type: double, description: "Deaths per 100,000."},
      {name: crude_rate_ci_lower, data_type: double, description: The lower limit of its interval.},
      {name: crude_rate_ci_upper, data_type: double, description: The upper limit.},
      {name: reliable, data_type: boolean, description: Whether there are enough deaths for a rate.},
      {name: adjusted_rate, data_type: double, description: "The age-adjusted rate per 100,000."},
      {name: adjusted_rate_ci_lower, data_type: double, description: The lower limit of its interval.},
      {name: adjusted_rate_ci_upper, data_type: double, description: The upper limit.},
      {name: note, data_type: varchar, description: "What to know about the adjusted rate, or why there is none."},
      {name: ypll, data_type: double, description: Years of potential life lost.},
      {name: ypll_rate, data_type: double, description: "Their age-adjusted rate per 100,000."},
      {name: ypll_rate_ci_lower, data_type: double, description: The lower limit of its interval.},
      {name: ypll_rate_ci_upper, data_type: double, description: The upper limit.},
      {name: life_expectancy, data_type: double, description: "At birth. For an age group, the years lived within it."},
      {name: life_expectancy_ci_lower, data_type: double, description: The lower limit of its interval.},
      {name: life_expectancy_ci_upper, data_type: double, description: The upper limit.},
    ]
