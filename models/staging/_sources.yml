version: 2

sources:
  - name: lifegap_raw
    description: What the readers of `lifegap build` wrote. Absent in a warehouse that only dbt has built.
    schema: lifegap_raw
    config: {enabled: "{{ project_name == 'lifegap' }}"}
    tables:
      - {name: counts, description: Deaths and populations by group and age band.}
      - {name: datasets, description: Each dataset's settings.}
      - {name: levels, description: "Each level's place in its tree, and the references and orders."}
      - {name: periods, description: "Periods that are incomplete, or whose labels do not show their dates."}
      - {name: causes, description: "Which causes overlap others, and the ages that each covers."}
      - {name: schedules, description: "The user's standards, reference rates, life table and correction ratios."}
      - {name: sources, description: The files that were read.}
      - {name: checks, description: "The deaths that the readers read and left out, and their own checks."}
      - {name: snapshots, description: "A list's deaths by month and cause, in this build and in earlier ones."}
      - {name: issues, description: The readers' warnings.}
