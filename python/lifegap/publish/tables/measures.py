"""What a table can show, and where each is in the published marts."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    heading: str
    mart: str
    column: str
    digits: int = 1
    # What its limits' names start with, or None if it has none.
    limits: str | None = ""
    where: str = "true"
    # The footnote that explains it.
    note: str = ""
    is_adjusted: bool = False


_RATE = "Rates are per 100,000 people."
_YPLL = "YPLL is years of potential life lost before age {ypll_age}."
_YLL = "YLL is years of life lost, against a standard life table."
_INFANT = "Infant rates are per 1,000 live births. Neonatal deaths are those under 28 days."
_MATERNAL = (
    "Maternal deaths are within 42 days of the end of a pregnancy, and late ones within the rest of a year."
    " Their rates are per 100,000 live births."
)
_AGE = "Ages at death are in completed years. They depend on the population's ages, as life expectancy does not."
_OF_LIFE_TABLE = "Lifespans are those of the life table, in years."
_LIFESPANS = {
    "lifespan_variation": (
        "Lifespan variation",
        "e_dagger",
        1,
        "Lifespan variation is the years of life that people have left, on average, when they die.",
    ),
    "lifespan_sd": ("Standard deviation of lifespans", "sd", 1, _OF_LIFE_TABLE),
    "lifespan_gini": ("Gini coefficient of lifespans", "gini", 3, "A Gini of 0 means that all live equally long."),
    "lifespan_iqr": ("Interquartile range of lifespans", "iqr", 1, _OF_LIFE_TABLE),
    "median_lifespan": ("Median lifespan", "median_age", 1, _OF_LIFE_TABLE),
    "modal_lifespan": ("Most common lifespan", "modal_age", 1, _OF_LIFE_TABLE),
}
_GAP = "A gap is to the reference group."


def _change(heading: str, measure: str, digits: int, note: str, mart: str = "changes") -> Measure:
    is_adjusted = measure in ("adjusted_rate", "ypll_rate", "rate_ratio", "rate_difference")
    return Measure(f"Change in {heading}", mart, "difference", digits, "", f"measure = '{measure}'", note, is_adjusted)


MEASURES = {
    "deaths": Measure("Deaths", "crude_rates", "deaths", 0, None),
    "population": Measure("Population", "crude_rates", "population", 0, None),
    "crude_rate": Measure("Crude rate", "crude_rates", "rate", note=_RATE),
    "adjusted_rate": Measure("Adjusted rate", "adjusted_rates", "rate", note=_RATE, is_adjusted=True),
    "smoothed_rate": Measure(
        "Smoothed rate (modelled)",
        "smoothed_rates",
        "rate",
        note="A smoothed rate is modelled, not observed: it is drawn toward the others, most where deaths are few.",
        is_adjusted=True,
    ),
    "rate_ratio": Measure(
        "Rate ratio",
        "disparities",
        "ratio",
        2,
        where="measure = 'adjusted_rate'",
        note="Ratios are of adjusted rates.",
        is_adjusted=True,
    ),
    "smr": Measure("SMR", "smr", "smr", 2, note="The SMR is observed over expected deaths."),
    "ypll": Measure("YPLL", "ypll", "ypll", 0, None, note=_YPLL),
    "ypll_rate": Measure("Crude YPLL rate", "ypll", "rate", 0, note=f"{_YPLL} {_RATE}"),
    "adjusted_ypll_rate": Measure(
        "Adjusted YPLL rate", "ypll", "adjusted_rate", 0, "adjusted_rate_", note=f"{_YPLL} {_RATE}", is_adjusted=True
    ),
    "yll": Measure("YLL", "yll", "yll", 0, None, note=_YLL),
    "yll_rate": Measure("Crude YLL rate", "yll", "rate", 0, note=f"{_YLL} {_RATE}"),
    "adjusted_yll_rate": Measure(
        "Adjusted YLL rate", "yll", "adjusted_rate", 0, "adjusted_rate_", note=f"{_YLL} {_RATE}", is_adjusted=True
    ),
    "life_expectancy": Measure("Life expectancy", "life_expectancy", "years", note="Life expectancy is in years."),
    "life_expectancy_at_65": Measure(
        "Life expectancy at 65", "life_expectancy", "years", where="age_from = 65", note="Life expectancy is in years."
    ),
    "smoothed_life_expectancy": Measure(
        "Life expectancy (modelled)",
        "smoothed_life_expectancy",
        "years",
        note="A smoothed life expectancy is modelled, not observed: it takes the age pattern of deaths from the whole.",
    ),
    **{
        name: Measure(heading, "lifespan_variation", column, digits, f"{column}_", note=note)
        for name, (heading, column, digits, note) in _LIFESPANS.items()
    },
    **{
        f"{name}_age_at_death": Measure(f"{name.title()} age", "ages_at_death", name, 1, f"{name}_", note=_AGE)
        for name in ("mean", "median")
    },
    "deaths_change": _change("deaths", "deaths", 0, ""),
    "crude_rate_change": _change("crude rate", "crude_rate", 1, _RATE),
    "adjusted_rate_change": _change("adjusted rate", "adjusted_rate", 1, _RATE),
    "adjusted_ypll_rate_change": _change("adjusted YPLL rate", "ypll_rate", 0, f"{_YPLL} {_RATE}"),
    "life_expectancy_change": _change("life expectancy", "life_expectancy", 2, "Life expectancy is in years."),
    "rate_ratio_change": _change("rate ratio", "rate_ratio", 2, "Ratios are to the reference group.", "gap_changes"),
    "rate_difference_change": _change("the gap in rates", "rate_difference", 1, f"{_GAP} {_RATE}", "gap_changes"),
    "gap_change": _change("the GAP", "gap", 0, f"{_GAP} The GAP is years of life lost per 100,000.", "gap_changes"),
    "life_expectancy_gap_change": _change("the gap in life expectancy", "life_expectancy_gap", 2, _GAP, "gap_changes"),
    "predicted_deaths": Measure(
        "Predicted deaths (modelled)",
        "predicted_deaths",
        "predicted",
        0,
        note="Predicted deaths are modelled from how late earlier deaths were registered and given their cause.",
    ),
    "births": Measure("Births", "infant_mortality", "births", 0, None, "measure = 'infant'"),
    "infant_deaths": Measure("Infant deaths", "infant_mortality", "deaths", 0, None, "measure = 'infant'"),
    **{
        f"{name}_rate": Measure(
            f"{name.title()} rate", "infant_mortality", "rate", 1, "", f"measure = '{name}'", _INFANT
        )
        for name in ("infant", "neonatal", "postneonatal")
    },
    "maternal_deaths": Measure("Maternal deaths", "maternal_mortality", "deaths", 0, None, "measure = 'maternal'"),
    "maternal_rate": Measure("Maternal rate", "maternal_mortality", "rate", 1, "", "measure = 'maternal'", _MATERNAL),
    "late_maternal_rate": Measure(
        "Late maternal rate", "maternal_mortality", "rate", 1, "", "measure = 'late'", _MATERNAL
    ),
}
# These are worked out from the table's other figures, as they are published.
DERIVED = {"percent": "Percent", "rank": "Rank"}
# Each of these is a whole table.
OVER_TIME = {"trend_segments": "Trends in death rates", "excess_mortality": "Excess deaths"}
# So is this.
PARTS = "life_expectancy_part"
# The marts that compare periods, each with its column of the earlier one.
OF_CHANGE = {"changes": "reference", "gap_changes": "reference_period", "change_decomposition": "reference"}
# Those that `age` can divide.
BY_AGE = ("deaths", "population", "crude_rate", *DERIVED)
