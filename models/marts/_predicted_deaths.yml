version: 2

models:
  - name: predicted_deaths
    description: "Each provisional period's deaths as reported, and as modelled once all are registered and have their cause."
    data_tests: [{grain: {arguments: {of_group: true, key: []}}}]
    columns:
      - {name: dataset, description: '{{ doc("lifegap", "dataset") }}'}
      - {name: period, description: '{{ doc("lifegap", "period") }}'}
      - {name: area, description: '{{ doc("lifegap", "area") }}'}
      - {name: sex, description: '{{ doc("lifegap", "sex") }}'}
      - {name: race_ethnicity, description: '{{ doc("lifegap", "race_ethnicity") }}'}
      - {name: education, description: '{{ doc("lifegap", "education") }}'}
      - {name: marital_status, description: '{{ doc("lifegap", "marital_status") }}'}
      - {name: cause, description: '{{ doc("lifegap", "cause") }}'}
      - {name: reported, description: "The deaths so far. For a cause, those that are known to be of it."}
      - {name: completeness, description: "The reported deaths as a share of the predicted, from 0 to 1."}
      - {name: predicted, description: "The modelled final count of the period's deaths up to the dataset's as_of."}
      - {name: ci_lower, description: The lower limit of its prediction interval.}
      - {name: ci_upper, description: The upper limit.}
      - {name: reliable, description: "Whether 20 or more are predicted, in an interval at most half as wide as that."}
      - {name: note, description: '{{ doc("lifegap", "note") }}'}
      - {name: note_codes, description: '{{ doc("lifegap", "note_codes") }}'}
