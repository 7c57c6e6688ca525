"""What SQLFluff puts in the place of each macro, so that it lints a model as it is written, and not its expansion."""

from collections.abc import Callable


def _giving(value: object) -> Callable[..., object]:
    return lambda *_, **__: value


_QUERIES = """
    with_cells with_weights with_estimate with_crude_rate with_adjusted_rate with_smr with_ypll with_yll
    with_life_expectancy with_references with_gain_without_cause with_kitagawa in_shared_bands life_to_compare
    structure_to_compare disparities gaps headline_figures inequality_indices trend_figures trend_lines life_table
    cells_table crude_rates_table group_index_table input_table observed_bands place_in_age_rows roll_up sum_deaths
    sum_population with_uncut_totals said weights_of remaining_years
    with_earlier_periods changes gap_changes decomposition
    with_lifespan_variation lifespan_gaps with_ages_at_death with_exact_ages with_smoothed_life
    with_unknown_ages_spread with_stratum_ids store_ask store_known_structure
"""
_RELATIONS = "is_checked fact stored of_finest_groups all_groups measured_groups cells_of group_labels"
_EXPRESSIONS = """
    label labels labels_of labels_of_place shown_labels group_columns group_columns_from years_lost_columns overall
    cause_cells grouped_levels stratum_label_list stratum_dimension_list settings_with_defaults
    identifier literal tojson intake_request division_of is_long_enough_to_decompose
    named_stratum_labels figure_columns level_of_index counts_to_smooth obstacle_to_smoothed_life
"""
_LISTS = "dimensions social_dimensions stratum_dimensions lifespan_statistics"

globals().update(dict.fromkeys(_QUERIES.split(), _giving("select 1 as one")))
globals().update({name: _giving(f"a_{name}") for name in (*_RELATIONS.split(), *_EXPRESSIONS.split())})
globals().update(dict.fromkeys(_LISTS.split(), _giving(["area", "sex"])))
maternal_causes = _giving({"rate": "deaths"})
roll_up_steps = _giving([("area", 1)])
empty_unless_run = only_in_own_project = depend_on_every_fact = _giving("")
target = {"name": "warehouse"}
lifegap = dict.fromkeys(["adjusted_rate", "ask"], _giving("a_query"))
