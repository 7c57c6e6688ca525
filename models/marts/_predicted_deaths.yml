version: 2

models:
  - name: predicted_deaths
    description: >-
      Each provisional period's deaths as reported, and as modelled once all are registered and have their cause. One
      row for each group.
      {{ doc("lifegap", "filter_every_dimension") }}
    data_tests: [{grain: {arguments: {of_group: true, key: []}}}]
    columns:
      - {name: dataset, data_type: varchar, description: '{{ doc("lifegap", "dataset") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("lifegap", "period") }}'}
      - {name: area, data_type: varchar, description: '{{ doc("lifegap", "area") }}'}
      - {name: sex, data_type: varchar, description: '{{ doc("lifegap", "sex") }}'}
      - {name: race_ethnicity, data_type: varchar, description: '{{ doc("lifegap", "race_ethnicity") }}'}
      - {name: education, data_type: varchar, description: '{{ doc("lifegap", "education") }}'}
      - {name: marital_status, data_type: varchar, description: '{{ doc("lifegap", "marital_status") }}'}
      - {name: cause, data_type: varchar, description: '{{ doc("lifegap", "cause") }}'}
      - {name: reported, data_type: double, description: "The deaths so far. For a cause, those that are known to be of it."}
      - {name: completeness, data_type: double, description: "The reported deaths as a share of the predicted, from 0 to 1."}
      - {name: predicted, data_type: double, description: "The modelled final count of the period's deaths up to the dataset's as_of."}
      - {name: ci_lower, data_type: double, description: The lower limit of its prediction interval.}
      - {name: ci_upper, data_type: double, description: The upper limit.}
      - {name: reliable, data_type: boolean, description: "Whether 20 or more are predicted, in an interval at most half as wide as that."}
      - {name: note, data_type: varchar, description: '{{ doc("lifegap", "note") }}'}
      - {name: note_codes, data_type: varchar, description: '{{ doc("lifegap", "note_codes") }}'}
