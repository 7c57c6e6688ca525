{# Merging age bands. A list of bands is in order of age. DuckDB writes a macro's argument out at each use, so one that
   a loop needs is first named, as in `[... for name in [argument]][1]`. #}
{% macro define_bands() %}
    {# The item of a list of bands that starts at an age, or NULL. `ages` lists where each starts. #}
    create or replace macro formula.at_age(items, ages, age) as items[list_position(ages, age)];
    create or replace macro formula.ages_of(items) as [item.age_from for item in items];

    {# Each band of one list beside the band of another that starts at the same age, which is NULL if there is none. #}
    create or replace macro formula.side_by_side(own_bands, their_bands) as [
        [{'own': own_band, 'theirs': formula.at_age(other.bands, other.ages, own_band.age_from)} for own_band in own_bands]
        for other in [{'bands': listed_bands, 'ages': formula.ages_of(listed_bands)} for listed_bands in [their_bands]]
    ][1];

    {# The sum of a list, or NULL if it lacks any number. #}
    create or replace macro formula.sum_of_all(numbers) as
        case when list_count(numbers) = len(numbers) then list_sum(numbers) end;

    {# A list of bands as a list of lists: one for each wider band that starts at one of `cuts`. #}
    create or replace macro formula.cut_at(bands_to_cut, ages_to_cut_at) as [
        list_transform(cutting.cuts, lambda cut, cut_number: list_filter(cutting.bands, lambda item:
            item.age_from >= cut and item.age_from < coalesce(cutting.cuts[cut_number + 1], formula.open_age())))
        for cutting in [{'bands': bands_to_cut, 'cuts': ages_to_cut_at}]
    ][1];

    {# What one recorded death counts for in some cells together, where counts were corrected. #}
    create or replace macro formula.mean_death_weight(some_cells) as case
        when list_min([x.death_weight for x in some_cells]) = list_max([x.death_weight for x in some_cells])
            then some_cells[1].death_weight
        else list_sum([x.death_weight * (coalesce(x.deaths_max, 0) + 1e-9) for x in some_cells])
            / list_sum([coalesce(x.deaths_max, 0) + 1e-9 for x in some_cells])
    end;

    create or replace macro formula.bare_cell(first_age, end_age, fewest, most, people, people_variance, weight) as struct_pack(
        age_from := cast(first_age as integer), age_to := cast(end_age as integer),
        deaths_min := cast(fewest as double), deaths_max := cast(most as double),
        population := cast(people as double), population_variance := cast(people_variance as double),
        has_counts := true, death_weight := cast(weight as double), is_official := false);

    create or replace macro formula.merged_cell(some_cells, can_merge) as struct_pack(
        age_from := some_cells[1].age_from,
        age_to := some_cells[-1].age_to,
        deaths_min := case when can_merge then formula.sum_of_all([x.deaths_min for x in some_cells]) end,
        deaths_max := case when can_merge then formula.sum_of_all([x.deaths_max for x in some_cells]) end,
        population := formula.sum_of_all([x.population for x in some_cells]),
        population_variance := list_sum([x.population_variance for x in some_cells]),
        has_counts := list_bool_and([x.has_counts for x in some_cells]),
        death_weight := formula.mean_death_weight(some_cells),
        is_official := list_bool_or([x.is_official for x in some_cells]));
{% endmacro %}
