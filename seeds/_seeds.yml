version: 2

# Another project gets the standard populations; and if it gives lifegap a dataset, the seeds that the models read.
anchors:
  - &with_data "{{ project_name == 'lifegap' or (var('lifegap_deaths', '') or var('lifegap_datasets', '')) | length > 0 }}"
  - &own_project "{{ project_name == 'lifegap' }}"

seeds:
  - name: standard_populations
    description: Standard populations as published by SEER, and the European standard of 2013 as published by Eurostat.
  - name: who_life_table
    description: The WHO's standard remaining life expectancy at each age, for years of life lost.
    config: {enabled: *with_data}
  - name: states
    description: US states, the District of Columbia and the territories, with their postal and FIPS codes and census regions.
    config: {enabled: *with_data, column_types: {fips: varchar}}
  - name: counties
    description: >
      US counties, some of them former ones, with NCHS's urban-rural class of 2013. Chugach and Copper River
      have the class of the area that they were split from.
    config: {enabled: *with_data, column_types: {fips: varchar}}
  - name: urban_rural_2023
    description: >
      NCHS's urban-rural class of 2023, by county. A former county has that of its successors, where they share one.
    config: {enabled: *own_project, tags: [readers_only], column_types: {fips: varchar}}
  - name: ije_fields
    description: >
      The coded fields of the IJE mortality record, from HL7's guide to vital records death reporting. Those that are
      not always read are there for the settings `keep` and `dimensions`.
    config: {enabled: *own_project, tags: [readers_only]}
  - name: county_changes
    description: Counties whose FIPS codes changed. The `old` ones together are the `new` ones together.
    config: {enabled: *own_project, tags: [readers_only], column_types: {old: varchar, new: varchar}}
  - name: overlapping_levels
    description: Pairs of labels that share people. A dimension that holds such a pair is not summed.
    config: {enabled: *with_data}
  - name: implausible_findings
    description: Levels of mortality that no population has, each with its likely cause.
    config: {enabled: *with_data}
  - name: coding_breaks
    description: Years between which US causes or races were coded anew. A trend across one says so.
    config: {enabled: *with_data}
  - name: label_synonyms
    description: Other spellings of the standard labels, parted by `|`. The readers and the questions apply them.
    config: {enabled: *with_data}
  - name: cause_lists
    description: >
      Lists of causes with their ICD codes, which the readers apply to death records. `#` marks the causes
      to rank, and `other` is whatever the rest leave. A mention with `underlying` counts only in deaths of those causes.
      A cause with `ages` or a `sex` counts only those deaths. One that has several rows is their sum.
      The avoidable causes are the OECD and Eurostat's of January 2022, and the infant causes and the injury matrix are NCHS's.
    config: {enabled: *with_data, column_types: {codes: varchar, underlying: varchar, ages: varchar, sex: varchar}}
  - name: cause_names
    description: Common names of causes, parted by `|`, with rough codes. The readers use them only to tell which overlap.
    config: {enabled: *own_project, tags: [readers_only], column_types: {codes: varchar}}
  - name: structure_words
    description: Words in several languages that mark a total, a leftover, a tier or an order. The readers apply them.
    config: {enabled: *own_project, tags: [readers_only]}
  - name: note_codes
    description: >
      What each code in `note_codes` means, in words for a report's reader. `absence` is what stands in place of a figure that the
      code leaves absent, and `judgement` is what it makes of one that is there. A reader is not told of a `silent` code.
    config: {enabled: *own_project, tags: [readers_only]}
  - name: short_causes
    description: Everyday names for causes whose official names are long or obscure. Reports use them in sentences and charts.
    config: {enabled: *own_project, tags: [readers_only]}
  - name: example_papers
    description: Counts from Connecticut's mortality appendix and the Cleveland Fed's brief. See example_sources.
    config: {enabled: *own_project, column_types: {period: varchar}}
  - name: example_schedules
    description: The standard population and the reference rates of the Cleveland Fed's brief.
    config: {enabled: *own_project}
  - name: example_datasets
    description: The examples' settings.
    config: {enabled: *own_project}
  - name: example_sources
    description: Where each example comes from.
    config: {enabled: *own_project}
  - name: synthetic_groups
    description: Synthetic deaths of 54 social groups, drawn around the scores of Bergeron-Boucher et al.
    config: {enabled: *own_project}
  - name: synthetic_years
    description: Synthetic deaths by year, race and cause.
    config: {enabled: *own_project}
  - name: synthetic_censored
    description: Synthetic deaths with hidden counts, unknown race and published totals.
    config: {enabled: *own_project}
