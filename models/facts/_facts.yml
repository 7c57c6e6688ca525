version: 2

models:
  - name: fact_age_shares
    description: "The age structures that came with rates that have no population."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: fact_births
    description: "The births of each block and stratum, with every roll-up."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id]}}}]
  - name: fact_blocks
    description: "Each period, cause and age group, with the settings and the notes that all its groups share."
    data_tests: [{grain: {arguments: {key: [block_id]}}}]
  - name: fact_causes
    description: "The causes that a question can name: the dataset's own, and those of the built-in lists."
    data_tests: [{grain: {arguments: {key: [dataset, cause]}}}]
  - name: fact_datasets
    description: "What the views and the publishing rule need of each dataset as a whole."
    data_tests: [{grain: {arguments: {key: [dataset]}}}]
  - name: fact_death_ages
    description: "Death records, counted by year of age."
    data_tests: [{grain: {arguments: {key: [cause, period, stratum_id, age]}}}]
  - name: fact_death_codes
    description: "Death records, counted by their underlying code and their set of mentions."
    data_tests: [{never_null: {arguments: {column_name: deaths}}}]
  - name: fact_finest_groups
    description: "The groups that count each death once, and the totals that may hold deaths which none of them has."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id]}}}]
  - name: fact_groups
    description: "Each group of the whole span of ages, with its deaths in the bands that have any row."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id]}}}]
  - name: fact_hidden_counts
    description: "What a group's published total says of its hidden bands: the least and the most that they hold beyond their minimums, and each one's likely count."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: fact_infant_deaths
    description: "The deaths of infants in each block and stratum as ranges, with every roll-up."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id, measure]}}}]
  - name: fact_joinpoints
    description: "Each series' number of joinpoints, and its average change along their segments."
    data_tests: [{grain: {arguments: {key: [series_id, measure, standard, dimension]}}}]
  - name: fact_layouts
    description: "Each block's age bands: those that all its series share, and the finer ones that some strata have of their own."
    data_tests: [{grain: {arguments: {key: [block_id, banding]}}}]
  - name: fact_levels
    description: "The levels that a question can name, each with what contains it."
    data_tests: [{grain: {arguments: {key: [dataset, dimension, level]}}}]
  - name: fact_life_table_changes
    description: "The cells of each group whose life table takes any otherwise than they were counted."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: fact_life_tables
    description: "The standard life tables that years of life lost are measured against."
    data_tests: [{grain: {arguments: {key: [dataset, period, sex, age]}}}]
  - name: fact_memberships
    description: "Each stratum's named level in each dimension, with its total there."
    data_tests: [{grain: {arguments: {key: [stratum_id, dimension]}}}]
  - name: fact_official_rates
    description: "The official life tables' rates, in the bands of the groups that they are for."
    data_tests: [{grain: {arguments: {key: [block_id, stratum_id]}}}]
  - name: fact_periods
    description: "The periods that a question can name."
    data_tests: [{grain: {arguments: {key: [dataset, period]}}}]
  - name: fact_populations
    description: "The people of each stratum by age band, with every roll-up."
    data_tests: [{grain: {arguments: {key: [group_id, banding]}}}]
  - name: fact_published_rates
    description: "The adjusted rates that the files give, with their errors and limits."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: fact_rebandings
    description: "Each group's cells in the wider bands that a comparison needs, where those are not its own."
    data_tests: [{grain: {arguments: {key: [comparison, counterpart_id, group_id]}}}]
  - name: fact_record_strata
    description: "Each stratum that death records name, with each stratum that contains it."
    data_tests: [{grain: {arguments: {key: [stratum_id, outer_stratum_id]}}}]
  - name: fact_reference_rates
    description: "The rates by age that an SMR expects: the user's, or else the whole dataset's in that period, cause and sex."
    data_tests: [{grain: {arguments: {key: [whole_sex_id, layout_id]}}}]
  - name: fact_period_pairs
    description: "Each block with the blocks of the earlier periods that it is compared with."
    data_tests: [{grain: {arguments: {key: [block_id, earlier_block_id]}}}]
  - name: fact_references
    description: "The strata that each stratum is compared with: its reference along each dimension, and the totals that contain it."
    data_tests: [{grain: {arguments: {key: [stratum_id, dimension, reference_stratum_id]}}}]
  - name: fact_standards
    description: "Each dataset's standard populations by age."
    data_tests: [{grain: {arguments: {key: [dataset, standard, age_from]}}}]
  - name: fact_strata
    description: "Each combination of levels that divide people, with its labels and the strata that it is measured against."
    data_tests: [{grain: {arguments: {key: [stratum_id]}}}]
  - name: fact_weights
    description: "The weights of each set of bands under each standard, as lists in order of age."
    data_tests: [{grain: {arguments: {key: [layout_id, standard]}}}]
  - name: fact_withheld_life_tables
    description: "The periods that have no life table whatever their counts, which the SQL function life_expectancy() heeds too."
    data_tests: [{grain: {arguments: {key: [dataset, period]}}}]
