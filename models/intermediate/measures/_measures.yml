version: 2

models:
  - name: int_standards
    description: "Each dataset's standard populations by age: published ones, the user's, and the dataset's own total."
    data_tests: [{grain: {arguments: {key: [dataset_id, standard, age_from]}}}]
  - name: int_band_weights
    description: "What each band weighs: its share of each standard, and the years that a death in it loses."
    data_tests: [{grain: {arguments: {key: [layout_id, standard, as_wonder, age_from]}}}]
  - name: int_remaining_years
    description: "The years that a death in each band loses: the mean of a standard life table over the band's ages."
    data_tests: [{grain: {arguments: {key: [layout_id, sex, age_from]}}}]
  - name: int_weighted_cells
    description: "Each cell with its weights. Where the standard is coarser, the cells in one of its bands share a population."
    data_tests: [{grain: {arguments: {key: [group_id, standard, as_wonder, age_from]}}}]
  - name: int_reference_rates
    description: "The rates by age that an SMR expects: the user's, or else the whole dataset's in that period, cause and sex."
    data_tests: [{grain: {arguments: {key: [whole_sex_id, age_from]}}}]
  - name: int_crude_rates
    description: "The crude rate: deaths over population, per 100,000, with exact Poisson limits."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: int_smrs
    description: "The standardised mortality ratio: a group's deaths over those it would have had at the reference's rates by age."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: int_adjusted_rates
    description: "The directly adjusted rate: Σ w d, where w is a band's share of the standard over its population, per 100,000."
    data_tests: [{grain: {arguments: {key: [group_id, standard]}}}]
  - name: int_published_rates
    description: "The adjusted rates that the files give, with their errors and limits."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: int_ypll
    description: "Years of potential life lost: Σ y d over the ages under the limit, as a count and as an adjusted rate."
    data_tests: [{grain: {arguments: {key: [group_id, standard, is_adjusted]}}}]
  - name: int_yll
    description: "Years of life lost: Σ y d, where y is a standard life table's remaining years, as a count and as an adjusted rate."
    data_tests: [{grain: {arguments: {key: [group_id, standard, is_adjusted]}}}]
  - name: int_life_tables
    description: "Chiang's life table of each group for all causes: at mid-range counts, and at both ends where any are hidden."
    data_tests: [{grain: {arguments: {key: [group_id, scenario, age_from]}}}]
  - name: int_life_expectancy
    description: "Life expectancy over each group's whole span of ages, and from 65: the years still to be lived, over the survivors."
    data_tests: [{grain: {arguments: {key: [group_id, is_whole]}}}]
  - name: int_estimates
    description: "Every measure in one shape, for the comparisons and the summaries."
    data_tests: [{grain: {arguments: {key: [group_id, measure, standard]}}}]
