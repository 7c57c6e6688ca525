version: 2

models:
  - name: int_additive_totals
    description: "The datasets whose published totals over ages are taken to be the sum of their rows."
    data_tests: [{grain: {arguments: {key: [dataset_id]}}}]
  - name: int_banded_deaths
    description: "The deaths merged into their block's bands and pooled over its years. A band is complete or NULL."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id, banding, age_from]}}}]
  - name: int_banded_population
    description: "The population merged into its block's bands and pooled over its years. An incomplete band has no row."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id, banding, age_from]}}}]
  - name: int_banding_members
    description: "The strata that each of int_own_bandings needs: those that have it, and all their parts."
    data_tests: [{grain: {arguments: {key: [block_id, banding, stratum_id]}}}]
  - name: int_bands
    description: "Each block's bands: those that all its series share, and the finer ones that some strata have of their own."
    data_tests: [{grain: {arguments: {key: [block_id, banding, age_from]}}}]
  - name: int_death_facts
    description: "Each count of deaths once, in the input's own bands."
    data_tests: [{grain: {arguments: {key: [source_id, stratum_id, age_from, age_to]}}}]
  - name: int_deaths
    description: "The deaths of each block, stratum and band as ranges, with every roll-up."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id, banding, age_from]}}}]
  - name: int_fact_bands
    description: "The bands in which each series has a count of deaths, or a population."
    data_tests: [{grain: {arguments: {key: [kind, source_id, stratum_id, age_from, age_to]}}}]
  - name: int_given_ages
    description: "The ages at which each series of the input cannot be cut."
    data_tests: [{grain: {arguments: {key: [kind, source_id, stratum_id]}}}]
  - name: int_half_deaths
    description: "The variance for each death, where some count as half of one."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id, banding, age_from]}}}]
  - name: int_infant_rows
    description: "Births and the deaths of infants, for each block that has births."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id]}}}]
  - name: int_input_rows
    description: "Every input row with the ids of its series."
    columns: [{name: stratum_id, data_tests: [never_null]}]
  - name: int_official_bands
    description: "The official life tables, merged into the bands of the all-cause groups that they are for."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id, banding, age_from]}}}]
  - name: int_own_bandings
    description: "The strata whose deaths and population share finer bands than all those of their block do."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id]}}}]
  - name: int_parts
    description: "Each stratum that adds into another, along one dimension."
    data_tests: [{grain: {arguments: {key: [stratum_id, dimension]}}}]
  - name: int_population
    description: "The population of each block, stratum and band, with every roll-up."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id, banding, age_from]}}}]
  - name: int_population_facts
    description: "Each population once, in the input's own bands. It serves every cause of its period."
    data_tests: [{grain: {arguments: {key: [source_id, stratum_id, age_from, age_to]}}}]
  - name: int_race_ratios
    description: "The correction for race misclassification, for each stratum and age that has one."
    data_tests: [{grain: {arguments: {key: [stratum_id, age]}}}]
  - name: int_roll_ups
    description: "Each stratum that adds into another, and whether its deaths and its people are summed there."
    data_tests: [{grain: {arguments: {key: [stratum_id, dimension]}}}]
  - name: int_age_rows
    description: "The age rows that facts fall into: a block's bands, its unknown ages and its total, for each source of the block."
    columns: [{name: source_id, data_tests: [never_null]}]
  - name: int_spare_bands
    description: "Bands that overlap the finest set that tiles their series' ages, such as 0-4 beside 0 and 1-4."
    data_tests: [{grain: {arguments: {key: [kind, source_id, stratum_id, age_from, age_to]}}}]
  - name: int_summands
    description: "Each stratum that adds into another: in the tree of levels, or as an area of a grouping."
    data_tests: [{grain: {arguments: {key: [stratum_id, dimension]}}}]
  - name: int_tiles
    description: "The bands that tile each series' ages: all that it has, less the spare ones."
    data_tests: [{grain: {arguments: {key: [kind, source_id, stratum_id, age_from]}}}]
  - name: int_uncut_ages
    description: "The ages at which each stratum's deaths, and its population, cannot be cut."
    data_tests: [{grain: {arguments: {key: [kind, source_id, stratum_id]}}}]
  - name: int_unmatched_totals
    description: "Published totals that their parts do not add up to, within 1%. Those parts are not summed where it is missing."
    data_tests: [{grain: {arguments: {key: [level_id]}}}]
