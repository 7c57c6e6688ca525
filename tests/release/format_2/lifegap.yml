version: 1
synthetic: true
description: Synthetic.
datasets:
  - name: registry
    files: [inputs/death_list.csv, inputs/people.csv, inputs/births.csv]
    dates: dmy
    recode: {area: {Oak Twp: Oak}}
    causes: [inputs/cause_list.csv, drugs]
    groupings: [inputs/regions.csv]
    age_groups: [0-74]
    open_age: 75
    pool: [1, 3]
    skip: [crossings, pairs, decomposition, risk_scores]
  - name: counties
    files: inputs/counties.csv
    dimensions: [tenure]
    order: {tenure: [Renter, Owner]}
    reference: {tenure: Owner}
    flat: [area]
    reliability: nchs2023
    intervals: dobson
    run: [ranks, smoothing]
  - name: years
    files: inputs/years.csv
    units: {population: 1000}
    trend_leave_out: [2020]
    baseline: [2015-2019]
    baseline_trend: none
    run: [joinpoints]
  - name: months
    files: inputs/months.csv
    cause: Heart disease
    short_periods: months
    baseline: [2015-2019]
    baseline_trend: held
    excess_span: [2020-03..2021-06]
    joinpoints: 1
  - name: districts
    files: inputs/districts.csv
    only: {bound: central}
    hierarchy: {area: {North: [Ash, Elm]}}
    population_is: average
  - name: oldest
    files: inputs/oldest.csv
    year_starts: 4
    life_table_method: hmd
    risk_groups: all
  - name: official
    official_rates: [inputs/official_rates.csv]
tables:
  - title: Deaths by county
    dataset: counties
    rows: area
    columns: tenure
    show: [deaths, adjusted_rate]
