version: 2

anchors:
  - &relation
    name: relation
    type: relation
    description: >-
      A ref(), a source() or the name of a CTE, with a row for each age band of each group. It needs age_from, age_to (the first
      age after the band, or NULL if it is open), deaths and population. A hidden count goes in deaths_min and deaths_max.
  - &group_by {name: group_by, type: "list[column]", description: "The result has a row for each of their values. Rows are added up within those."}
  - &columns {name: columns, type: "dict[str, str]", description: "SQL to use for a needed column, as in {'population': 'residents'}."}
  - &standard {name: standard, type: str, description: "A built-in standard population, such as us2000 (the default), esp2013 or who2000."}
  - &confidence_level {name: confidence_level, type: float, description: "The level of the intervals. The default is 0.95."}

macros:
  - name: crude_rate
    description: "Deaths per 100,000, with exact Poisson limits. Gives deaths, population, rate, ci_lower, ci_upper and note."
    arguments: [*relation, *group_by, *columns, *confidence_level]
  - name: adjusted_rate
    description: "The directly age-adjusted rate per 100,000. Gives rate, ci_lower, ci_upper, reliable and note."
    arguments:
      - *relation
      - *group_by
      - *columns
      - *standard
      - {name: intervals, type: str, description: "The method for the limits: fay-feuer (the default), tiwari or dobson."}
      - *confidence_level
  - name: smr
    description: "The standardised mortality ratio. Gives observed, expected, smr, ci_lower, ci_upper and note."
    arguments:
      - *relation
      - {name: reference, type: relation, description: "The population whose rates give the expected deaths. It has the same columns."}
      - *group_by
      - *columns
      - *confidence_level
  - name: ypll
    description: "Years of potential life lost before an age. Gives ypll, rate and adjusted_rate, each with its limits, and note."
    arguments:
      - *relation
      - *group_by
      - *columns
      - {name: age_limit, type: int, description: "The age before which a death loses years. The default is 75."}
      - *standard
      - *confidence_level
  - name: yll
    description: "Years of life lost against the WHO's standard life table. Gives yll, rate and adjusted_rate, each with its limits, and note."
    arguments: [*relation, *group_by, *columns, *standard, *confidence_level]
  - name: life_expectancy
    description: "Life expectancy at the first age, by Chiang's method, from deaths of all causes. Gives years, ci_lower, ci_upper and note."
    arguments: [*relation, *group_by, *columns, *confidence_level]
  - name: ask
    description: >-
      Any measure of one of lifegap's datasets, such as a gap, a change or a lifespan's variation. It never counts a death twice.
      Gives the columns of group_by, deaths, value, ci_lower, ci_upper and note, and with `versus` a ratio, a difference and a p-value.
    arguments:
      - {name: measure, type: str, description: "Such as deaths, crude_rate, adjusted_rate, life_expectancy or gap."}
      - {name: group_by, type: "list[str]", description: "Dimensions, or age. One that is not named is at its total."}
      - {name: filters, type: "list[str]", description: "Such as ['sex=Male']. Levels of one dimension are added together."}
      - {name: period, type: str, description: "A period, or years to pool, as in 2019-2023. The default is the last whole year."}
      - {name: ages, type: str, description: Such as 25-44 or 65+.}
      - {name: cause, type: str, description: "A cause's name, or ICD codes."}
      - {name: versus, type: str, description: "Whom to compare with: rest, all, previous or DIMENSION=LEVEL."}
      - {name: standard, type: str, description: "One of the dataset's standard populations. The default is its first."}
      - {name: dataset, type: str, description: Needed where there are several.}
