version: 2

models:
  - name: int_hidden_life_cells
    description: "The hidden counts that give the longest and the shortest life that a published total allows."
    data_tests: [{grain: {arguments: {key: [group_id, age_from]}}}]
  - name: int_old_age_rates
    description: "The death rates of the oldest ages, from Kannisto's logistic curve."
    data_tests: [{grain: {arguments: {key: [group_id, age_from]}}}]
  - name: int_old_ages
    description: "The single ages from 80 that the method `hmd` smooths, and the first age at which the curve is used."
    data_tests: [{grain: {arguments: {key: [group_id, age_from]}}}]
  - name: int_pooled_life_cells
    description: "Where an old band has deaths and no people, or the open one has nobody, it is pooled with those below it."
    data_tests: [{grain: {arguments: {key: [group_id, age_from]}}}]
