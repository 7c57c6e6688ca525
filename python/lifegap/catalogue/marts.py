"""The marts: the public tables. The merge, the Python interface, the export and the publishing rule read this list."""

from dataclasses import dataclass

from lifegap.catalogue.figures import LABELS, Figure, Input, Rule, main, others


@dataclass(frozen=True)
class Mart:
    name: str
    # The grain: one row for each group and each value of these columns.
    key: tuple[str, ...]
    main_columns: tuple[str, ...]
    # What its figures are made from. With no rule, it is not published.
    rule: Rule | None
    # How it is rounded where it weighs a withheld count. A number that is not listed is withheld there.
    figures: tuple[Figure, ...] = ()
    # Numbers that do not depend on the ages at death.
    unweighted: tuple[str, ...] = ()
    # False where the rows have no group, so that `key` is the whole grain.
    of_group: bool = True
    # Whether the grain has a second group, in the columns `other_...`.
    of_other_group: bool = False
    # Columns of text that follow from the figures, and are withheld with them.
    telling: tuple[str, ...] = ()
    # Counts that are the lower end of their group's range, and so are shown even where its width is a small count.
    lower_ends: tuple[str, ...] = ()
    # Whether the published table gains the `note` that the stored one lacks.
    gains_note: bool = False


_YEARS_LOST = (main("rate", "gamma"), *others("gamma", "adjusted_rate"))
_SERIES: tuple[Input, ...] = ("fitted_periods", "reference_periods")
_PARTS = (main("years", '"error of gap"'), Figure("cause_years", '"error of gap"'))
_SPREADS = ("e_dagger", "sd", "gini", "iqr", "median_age", "modal_age")
_LISTED = (
    Mart("cells", ("age_from",), ("deaths", "deaths_min", "deaths_max", "population"), Rule("count"), gains_note=True),
    Mart("age_specific_rates", ("age_from",), ("rate",), Rule("count")),
    Mart("crude_rates", (), ("deaths", "population", "rate"), Rule("count")),
    Mart(
        "adjusted_rates",
        ("standard",),
        ("rate", "se", "ci_method"),
        Rule("weighted"),
        (main("rate", "se", "se"),),
        telling=("ci_method",),
    ),
    Mart(
        "smr",
        (),
        ("observed", "expected", "smr", "rate"),
        Rule("count", ("standard_rates",), of_others="weighted"),
        (main("smr", "gamma"), Figure("rate", "gamma"), Figure("expected", "expected / sqrt(nullif(observed, 0))")),
        unweighted=("observed",),
    ),
    Mart(
        "ypll",
        ("standard",),
        ("ypll", "rate", "adjusted_rate", "adjusted_rate_all_ages"),
        Rule("ypll_rate", apart={"ypll": ("ypll", "ypll_min", "ypll_max")}),
        (*_YEARS_LOST, *others("gamma", "ypll", "adjusted_rate_all_ages")),
    ),
    Mart(
        "disparities",
        ("dimension", "measure", "standard"),
        ("reference", "ratio", "difference", "reversed"),
        Rule("by_measure", ("reference", "standard_rates")),
        (main("ratio"), Figure("difference", "interval")),
    ),
    Mart(
        "rate_decomposition",
        ("dimension", "reference"),
        ("difference", "from_rates", "from_ages"),
        Rule("bands", ("reference",)),
    ),
    Mart("life_tables", ("age_from",), ("mx", "qx", "survivors", "person_years", "ex"), Rule("bands")),
    Mart("life_expectancy", ("age_from",), ("years", "se"), Rule("life_expectancy"), (main("years", "se", "se"),)),
    Mart(
        "lifespan_variation",
        ("age_from",),
        _SPREADS,
        Rule("lifespan"),
        others("interval", *_SPREADS),
    ),
    Mart(
        "lifespan_variation_gaps",
        ("dimension", "statistic"),
        ("reference", "difference"),
        Rule("lifespan", ("reference",)),
        (main("difference"),),
    ),
    Mart(
        "ages_at_death",
        (),
        ("mean", "median"),
        # With another group among its inputs, no figure is given where few deaths are pending.
        Rule("years_lost", ("all_causes",)),
        (Figure("mean", "interval"), Figure("median", "greatest(1, (median_ci_upper - median_ci_lower) / 4)")),
    ),
    Mart(
        "yll",
        ("standard",),
        ("yll", "rate", "adjusted_rate"),
        Rule("years_lost"),
        (*_YEARS_LOST, Figure("yll", "gamma")),
    ),
    Mart(
        "gaps",
        ("dimension", "standard"),
        ("life_expectancy_gap", "syll_gap", "gap", "gap_years", "excess_deaths"),
        Rule("years_lost", ("reference",), apart={"life": Figure("life_expectancy_gap", "interval").columns}),
        (
            main("gap", "interval", "yll_rate", "counterfactual_yll_rate"),
            *others("interval", "life_expectancy_gap", "syll_gap", "gap_years", "excess_deaths"),
        ),
    ),
    Mart(
        "gap_benchmarks",
        ("dimension", "standard", "metric", "benchmark_cause"),
        ("value", "loss", "ratio", "percent_over_life_expectancy"),
        Rule("years_lost", ("reference", "benchmark_cause")),
        (
            Figure("value", '"error of gap"'),
            Figure("loss", 'loss_max / sqrt(nullif("deaths of cause", 0))'),
            Figure("ratio", 'sqrt(ratio ^ 2 / nullif("deaths of cause", 0) + ("error of gap" / nullif(loss, 0)) ^ 2)'),
        ),
    ),
    Mart(
        "age_structures",
        ("standard", "age_from"),
        ("actual_share", "standard_share", "life_table_share"),
        Rule("bands"),
    ),
    Mart(
        "life_expectancy_decomposition",
        ("dimension", "reference", "age_from"),
        ("years", "cause_years"),
        Rule("weighted", ("reference", "all_causes", "reference_all_causes")),
        _PARTS,
    ),
    Mart(
        "changes",
        ("measure", "standard", "reference"),
        ("difference", "ratio", "p_value", "direction"),
        Rule("by_measure", ("earlier_period",)),
        (main("difference"), Figure("ratio", "interval")),
        telling=("direction",),
    ),
    Mart(
        "change_decomposition",
        ("reference", "age_from"),
        ("years", "cause_years"),
        Rule("weighted", ("earlier_period", "all_causes", "earlier_all_causes")),
        _PARTS,
    ),
    Mart(
        "gap_changes",
        ("dimension", "measure", "standard", "reference_period"),
        ("reference", "difference", "p_value", "direction"),
        Rule("by_measure", ("reference", "earlier_period", "earlier_reference")),
        (main("difference"),),
        telling=("direction",),
    ),
    Mart(
        "life_expectancy_pairs",
        (),
        ("difference", "p_value", "q_value", "outsurvival"),
        Rule("life", ("other_group",)),
        (main("difference"),),
        of_other_group=True,
    ),
    Mart(
        "life_expectancy_tree",
        (),
        ("depth", "split_by", "years", "change"),
        Rule("weighted", ("every_group",), first_row="depth = 0"),
        (main("years", "interval", "change"),),
        telling=("split_by",),
    ),
    Mart(
        "risk_score_points",
        ("dataset", "period", "area", "cause", "model", "dimension", "level"),
        ("coefficient", "se", "points"),
        Rule("weighted", ("every_group",)),
        (main("coefficient", "se", "se"),),
        of_group=False,
    ),
    Mart(
        "risk_scores",
        ("model",),
        ("score", "hazard_ratio", "high_risk", "high_risk_by_sd"),
        Rule("weighted", ("every_group",)),
        (Figure("hazard_ratio", "0.02"),),
    ),
    Mart(
        "risk_score_spread",
        ("dataset", "period", "area", "cause", "model"),
        ("score_range", "rate_spread", "sd_threshold"),
        Rule("weighted", ("every_group",), apart={"bands": ("rate_spread",)}),
        of_group=False,
    ),
    Mart(
        "burden_bounds",
        ("measure",),
        ("ci_lower", "ci_upper", "population_share", "representation", "verdict"),
        Rule("bands", ("every_race",)),
        telling=("representation", "against_deaths", "verdict"),
    ),
    Mart("infant_mortality", ("measure",), ("deaths", "births", "rate"), Rule("count")),
    Mart("maternal_mortality", ("measure",), ("deaths", "births", "rate"), Rule("count", ("maternal_cause",))),
    Mart(
        "leading_causes",
        ("measure", "cause_list"),
        ("rank", "rank_min", "rank_max", "value", "share"),
        Rule("by_measure"),
        (main("value", "gamma"), Figure("share", "share_min * {relative}")),
    ),
    Mart(
        "inequality_indices",
        ("dimension", "measure", "standard", "statistic"),
        ("value",),
        Rule("by_measure", ("every_level",)),
        (main("value"),),
        telling=("reference",),
    ),
    Mart(
        "trends",
        ("measure", "standard", "dimension"),
        ("annual_percent_change", "joinpoints", "average_annual_percent_change"),
        Rule("by_measure", _SERIES),
        (main("annual_percent_change"), *others("interval", "average_annual_percent_change", "annual_change")),
    ),
    Mart(
        "trend_segments",
        ("measure", "standard", "dimension", "segment"),
        ("year_from", "year_to", "annual_percent_change"),
        Rule("by_measure", _SERIES, first_row="segment = 1"),
        (main("annual_percent_change"),),
    ),
    Mart(
        "trend_points",
        ("measure", "standard", "dimension"),
        ("observed", "fitted", "is_left_out"),
        Rule("by_measure", _SERIES),
        (Figure("fitted", "(se)", also=("se",)),),
    ),
    Mart(
        "excess_mortality",
        ("span",),
        ("observed", "expected", "excess", "percent", "baseline"),
        Rule("weighted", ("every_period",)),
        (main("excess", "se", "se"), Figure("expected", "se"), Figure("percent", "interval")),
        unweighted=("observed", "observed_min", "observed_max"),
    ),
    Mart(
        "predicted_deaths",
        (),
        ("reported", "completeness", "predicted"),
        # With another group among its inputs, no figure is given where few deaths are pending.
        Rule("count", ("all_causes",)),
        lower_ends=("reported",),
    ),
    Mart(
        "smoothed_life_expectancy",
        ("age_from",),
        ("parent", "years"),
        Rule("weighted", ("parent",)),
        (main("years"),),
    ),
    Mart(
        "area_ranks",
        ("measure", "standard"),
        ("parent", "value", "rank", "rank_lower", "rank_upper", "against_parent"),
        Rule("count", ("parent",), of_others="weighted"),
        (Figure("expected", "sqrt(expected)"), Figure("smr", "1 / sqrt(nullif(expected, 0))")),
        unweighted=("value", "ci_lower", "ci_upper", "value_min", "value_max", "parent_value"),
        telling=("against_parent", "against_parent_998"),
    ),
    Mart(
        "smoothed_rates",
        ("standard",),
        ("parent", "rate", "smr", "prior_weight"),
        Rule("count", ("parent",), of_others="weighted"),
        (main("rate"), Figure("smr", "interval"), Figure("expected", "sqrt(expected)"), Figure("prior_weight", "0.2")),
    ),
    Mart("group_index", (), ("year", "area_code", "is_finest"), LABELS),
    Mart("datasets", ("dataset",), ("description", "standards", "dimensions"), LABELS, of_group=False),
    Mart(
        "sources",
        ("dataset", "file", "format", "sha256", "filters", "row_count"),
        ("citation",),
        LABELS,
        of_group=False,
    ),
    Mart("data_issues", ("dataset", "code", "message"), ("severity", "remedy"), LABELS, of_group=False),
    Mart(
        "levels",
        ("dataset", "dimension", "level"),
        ("parent", "adds_to_parent", "is_total", "is_reference", "is_leftover"),
        LABELS,
        of_group=False,
    ),
    Mart(
        "checks",
        ("dataset", "check", "subject"),
        ("compared", "agreed", "worst_difference", "passed"),
        LABELS,
        of_group=False,
    ),
    Mart("groupings", ("dataset", "dimension", "area"), ("level",), LABELS, of_group=False),
    Mart("periods", ("dataset", "period"), ("starts_on", "ends_on", "years", "is_partial"), LABELS, of_group=False),
)
MARTS = {mart.name: mart for mart in _LISTED}
