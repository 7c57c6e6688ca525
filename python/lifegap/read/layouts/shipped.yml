# Each layout is written as in lifegap.yml. A column that a file lacks is passed over.

- name: Global Burden of Disease
  citation: Institute for Health Metrics and Evaluation, Global Burden of Disease study.
  known_by: [[measure_name, metric_name, val], [measure, metric, val]]
  warning: >-
    its deaths are modelled estimates. lifegap's intervals treat them as counts, and so are much narrower than the
    study's own.
  layout:
    columns:
      measure_name: measure
      measure: measure
      metric_name: unit
      metric: unit
      location_name: area
      location: area
      sex_name: sex
      sex: sex
      age_name: age
      age: age
      cause_name: cause
      cause: cause
      rei_name: risk factor
      rei: risk factor
      year: period
      val: value
    meanings:
      age: {Age-standardized: ignore}

- name: Nomis
  citation: Office for National Statistics, through Nomis.
  known_by: [[GEOGRAPHY_NAME, MEASURE_NAME, OBS_VALUE]]
  layout:
    columns:
      DATE_NAME: period
      GEOGRAPHY_NAME: area
      CAUSE_OF_DEATH_NAME: cause
      GENDER_NAME: sex
      AGE_NAME: age
      MEASURE_NAME: measure
      OBS_VALUE: value
    meanings:
      MEASURES_NAME: {Percent: ignore, Confidence: ignore}
      area: {Total mortality: All}
      cause: {"A00-R99,U00-Y89 All causes, all ages": All}

- name: Nomis populations
  citation: Office for National Statistics, through Nomis.
  known_by: [[GEOGRAPHY_NAME, C_AGE_NAME, MEASURES_NAME, OBS_VALUE]]
  layout:
    columns: {DATE_NAME: period, GEOGRAPHY_NAME: area, GENDER_NAME: sex, C_AGE_NAME: age, OBS_VALUE: population}
    meanings:
      MEASURES_NAME: {Percent: ignore}

- name: California death profiles
  citation: California Department of Public Health.
  known_by: [[Strata, Strata_Name, Count]]
  layout:
    columns:
      Year: year
      Month: month
      County: county
      ZIP_Code: area
      Strata: dimension_name
      Strata_Name: dimension_level
      Cause_Desc: cause
      Count: deaths
    meanings:
      Geography_Type: {Occurrence: ignore}
      cause: {All causes (total): All}

- name: WHO mortality platform
  citation: WHO Mortality Database.
  known_by: [[Country Name, Age group code, Age Group, Number]]
  layout:
    columns: {Country Name: country, Year: period, Sex: sex, Age group code: age, Number: deaths}
    meanings:
      age: {Age_all: All, Age_unknown: Unknown, Age85_over: 85+}
