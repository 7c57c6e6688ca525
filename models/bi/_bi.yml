version: 2

# The columns that they take from group_index are described there.
models:
  - name: bi_deaths
    description: "Deaths by the finest groups and ages. Any sum within one dataset counts each death once. Made by lifegap."
    columns: [
      {name: age_from, description: "The band's first age. NULL for deaths whose ages are unknown or not shown."},
      {name: age_to, description: "The first age after it. NULL for an open band."},
      {name: age_label, description: "The band, written so that it sorts.", data_tests: [never_null]},
      {name: deaths, description: "The deaths, unless the count is hidden."},
      {name: deaths_min, description: "The fewest that a hidden count allows. NULL if it is missing or withheld."},
      {name: deaths_max, description: The most.},
      {name: is_hidden, description: "Whether the count is hidden, missing or withheld, so that a sum of deaths lacks it."},
      &is_synthetic {name: is_synthetic, description: Whether the dataset is made up.},
      {name: note, description: "Why a dataset has only this row."},
    ]
  - name: bi_indicators
    description: "Headline figures for every group. Do not sum or average them: filter on the is_total columns. Made by lifegap."
    columns: [
      {name: dataset, description: The dataset's name., data_tests: [never_null]},
      {name: standard, description: "The dataset's first standard population, to which these rates are adjusted."},
      *is_synthetic,
      {name: deaths, description: "The deaths, unless some are hidden."},
      {name: deaths_min, description: The fewest that hidden counts allow.},
      {name: deaths_max, description: The most.},
      {name: population, description: The people or person-years.},
      {name: crude_rate, description: "Deaths per 100,000."},
      {name: reliable, description: Whether there are enough deaths for a rate.},
      {name: adjusted_rate, description: "The age-adjusted rate per 100,000."},
      {name: note, description: "What to know about the adjusted rate, or why there is none."},
      {name: ypll, description: Years of potential life lost.},
      {name: ypll_rate, description: "Their age-adjusted rate per 100,000."},
      {name: life_expectancy, description: "At birth. For an age group, the years lived within it."},
    ]
