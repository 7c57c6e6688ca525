"""The columns and rows of each published table that the report's sections read."""

from dataclasses import dataclass

from lifegap.publish.report.partitionings import PartitioningName

# The columns that every table brings where it has them.
REMARKS = ("reliable", "note", "note_codes")


@dataclass(frozen=True)
class Table:
    columns: str
    # The dimensions that it is read across, so that a selection does not narrow them.
    spans: tuple[str, ...] = ()
    # Where it is filed. See partitionings.py.
    partitionings: tuple[PartitioningName, ...] = ("home",)
    only: str = "true"


def _main(name: str) -> str:
    return f"{name} {name}_min {name}_max ci_lower ci_upper"


def _other(name: str) -> str:
    return f"{name} {name}_min {name}_max {name}_ci_lower {name}_ci_upper"


_AGES, _CAUSES, _PERIODS = "age_from age_to", ("cause",), ("period",)
_BOTH: tuple[PartitioningName, ...] = ("home", "across")
_SERIES = "measure standard dimension reference"
_CHANGE = f"is_previous is_provisional {_main('difference')} p_value direction"
_PARTS = f"{_AGES} {_main('years')} {_other('cause_years')}"

# In the order in which a single file keeps them, where it has no room for all.
TABLES = {
    "crude_rates": Table(f"{_AGES} deaths deaths_min deaths_max population {_main('rate')}", partitionings=_BOTH),
    "adjusted_rates": Table(f"standard {_main('rate')}", partitionings=_BOTH),
    "smr": Table(f"observed expected {_main('smr')}", partitionings=_BOTH),
    "life_expectancy": Table(f"{_AGES} {_main('years')}", _CAUSES, _BOTH),
    "ypll": Table(f"standard {_other('ypll')} {_other('adjusted_rate')}", partitionings=_BOTH),
    "area_ranks": Table(
        "measure standard dimension parent rank rank_lower rank_upper areas against_parent against_parent_998"
        " expected smr",
        partitionings=_BOTH,
    ),
    "smoothed_rates": Table("standard rate ci_lower ci_upper prior_weight", partitionings=_BOTH),
    "smoothed_life_expectancy": Table(f"{_AGES} years ci_lower ci_upper", _CAUSES, _BOTH),
    "burden_bounds": Table(
        "measure standard ci_lower ci_upper population_share representation verdict",
        partitionings=_BOTH,
        only="measure like '%share' or measure like '%ratio'",
    ),
    "disparities": Table(f"{_SERIES} {_main('ratio')} reversed"),
    "infant_mortality": Table(f"measure deaths deaths_min deaths_max births {_main('rate')}"),
    "maternal_mortality": Table(f"measure deaths deaths_min deaths_max births {_main('rate')}", _CAUSES),
    "changes": Table(f"measure standard reference {_CHANGE}"),
    "predicted_deaths": Table("reported completeness predicted ci_lower ci_upper", _PERIODS),
    "trends": Table(
        f"{_SERIES} {_main('annual_percent_change')} joinpoints {_other('average_annual_percent_change')}", _PERIODS
    ),
    "trend_segments": Table(
        f"{_SERIES} segment year_from year_to year_from_ci_lower year_from_ci_upper {_main('annual_percent_change')}",
        _PERIODS,
    ),
    "trend_points": Table(f"{_SERIES} fitted is_left_out"),
    "excess_mortality": Table(
        f"span starts_on ends_on is_baseline baseline {_other('observed')} {_other('expected')}"
        f" {_main('excess')} {_other('percent')}",
        _PERIODS,
    ),
    "leading_causes": Table(f"measure cause_list rank rank_min rank_max {_main('value')} share", _CAUSES),
    "age_specific_rates": Table(f"{_AGES} {_main('rate')}"),
    "yll": Table(f"standard {_other('yll')} {_other('adjusted_rate')}"),
    "lifespan_variation": Table(f"age_from {_other('e_dagger')}", _CAUSES, only="age_from < 65"),
    "gaps": Table(
        f"dimension standard reference {_other('life_expectancy_gap')} {_other('syll_gap')} {_main('gap')}"
        f" {_other('excess_deaths')}"
    ),
    "inequality_indices": Table(f"{_SERIES} statistic {_main('value')}"),
    "rate_decomposition": Table(
        f"dimension reference {_main('difference')} {_other('from_rates')} {_other('from_ages')}"
    ),
    "life_expectancy_tree": Table(f"{_AGES} depth split_by level {_main('years')} change", _CAUSES),
    "risk_score_points": Table(
        "model dimension level is_reference points coefficient ci_lower ci_upper", _CAUSES, only="model = 'cox'"
    ),
    "risk_score_spread": Table("model score_range rate_spread", _CAUSES, only="model = 'cox'"),
    "risk_scores": Table("model score hazard_ratio high_risk", only="model = 'cox'"),
    "gap_benchmarks": Table("dimension standard metric benchmark_cause loss loss_min loss_max ratio", _CAUSES),
    "age_structures": Table(f"standard {_AGES} actual_share standard_share life_table_share", _CAUSES),
    "life_expectancy_decomposition": Table(f"dimension reference {_PARTS}", _CAUSES),
    "gap_changes": Table(f"measure standard dimension reference_period {_CHANGE}"),
    "change_decomposition": Table(f"reference {_PARTS}", _CAUSES),
}
# places.py makes it from the published figures.
MAP_CLASSES = Table("tier measure standard classes", partitionings=("across",))
