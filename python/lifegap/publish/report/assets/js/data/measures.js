// The measures that several sections show: where each is stored, and how it is spoken of.

const RATE = { column: "rate", digits: 1, unit: "per 100,000", axis: "Deaths per 100,000" };
const YEARS_LOST = { column: "adjusted_rate", digits: 0, unit: "years per 100,000", standard: true };
const LIFE = { column: "years", digits: 1, unit: "years", axis: "Years", ages: false, ofAllCauses: true };

export function measuresOf({ ypll_age: limit }) {
  const listed = {
    adjusted_rate: { ...RATE, table: "adjusted_rates", name: "age-adjusted death rate", standard: true },
    smr: {
      table: "smr",
      column: "smr",
      name: "standardised mortality ratio",
      digits: 2,
      unit: "times the expected",
      axis: "Observed over expected deaths",
    },
    crude_rate: { ...RATE, table: "crude_rates", name: "crude death rate" },
    smoothed_rate: { ...RATE, table: "smoothed_rates", name: "modelled death rate", standard: true },
    deaths: { table: "crude_rates", column: "deaths", name: "number of deaths", digits: 0, unit: "", axis: "Deaths" },
    ypll_rate: {
      ...YEARS_LOST,
      table: "ypll",
      name: `age-adjusted rate of years of life lost before ${limit}`,
      axis: `Years per 100,000 people under ${limit}`,
      ages: false,
    },
    yll_rate: {
      ...YEARS_LOST,
      table: "yll",
      name: "age-adjusted rate of years of life lost",
      axis: "Years per 100,000",
    },
    life_expectancy: { ...LIFE, table: "life_expectancy", name: "life expectancy" },
    smoothed_life_expectancy: { ...LIFE, table: "smoothed_life_expectancy", name: "modelled life expectancy" },
    lifespan_variation: { ...LIFE, table: "lifespan_variation", column: "e_dagger", name: "lifespan variation" },
    infant_rate: {
      table: "infant_mortality",
      column: "rate",
      where: { measure: "infant" },
      name: "infant mortality",
      digits: 2,
      unit: "deaths per 1,000 live births",
      axis: "Deaths per 1,000 live births",
      ages: false,
    },
    maternal_rate: {
      table: "maternal_mortality",
      column: "rate",
      where: { measure: "maternal" },
      name: "maternal mortality",
      digits: 1,
      unit: "deaths per 100,000 live births",
      axis: "Deaths per 100,000 live births",
      ages: false,
      ofAllCauses: true,
    },
  };
  return Object.fromEntries(Object.entries(listed).map(([key, measure]) => [key, { key, ...measure }]));
}

export function lifeSpan(row) {
  if (row.age_to) return `life expectancy from ${row.age_from} to ${row.age_to}`;
  return row.age_from ? `life expectancy at ${row.age_from}` : "life expectancy at birth";
}
