{#
  Each group once for each standard of its dataset, or with `standard`, for the one that this SQL names.
  `weights` may name rows to use in place of fact_weights.

  Gives  standard, is_first_standard; `weighted`, which is its cells with their weights; `remainder`, which is what a
         published total says of their hidden counts; young_share; and wonder_weights, where CDC WONDER's bands are asked for
#}
{% macro with_weights(source, standard=none, weights=none) %}
    with joined_weights as (
        select
            own.*,
            {% if not standard %}weights.standard, weights.is_first_standard,{% endif %}
            weights.young_share,
            weights.ypll_age,
            weights.intervals as ci_method,
            weights.wonder_weights,
            weights.weights,
            hidden.remainder,
            hidden.likely as likely_counts,
            {#- Only where the user's life table is by sex. #}
            list_filter(weights.years_by_sex, lambda each: each.sex = own.sex)[1].years as years_of_sex
        from {{ source }} as own
        inner join {{ weights or fact('weights') }} as weights
            on own.layout_id = weights.layout_id{% if standard %} and weights.standard = {{ standard }}{% endif %}
        left join {{ fact('hidden_counts') }} as hidden on own.whole_span_id = hidden.group_id
    )

    select * exclude (weights), formula.weighted_cells(cells, weights, likely_counts, years_of_sex) as weighted
    from joined_weights
{% endmacro %}

{% macro define_weighted_cells() %}
    {# Where the standard is coarser than the data, the cells in one of its bands share a population. #}
    create or replace macro formula.pooled_band(some_cells) as struct_pack(
        deaths := list_sum([each_cell.deaths_min + each_cell.deaths_max for each_cell in some_cells]) / 2,
        population := formula.sum_of_all([each_cell.population for each_cell in some_cells]),
        population_variance := list_sum([each_cell.population_variance for each_cell in some_cells]));

    create or replace macro formula.weighted_cells(its_cells, its_weights, its_likely_counts, its_years) as [
        struct_insert(
            found.cell,
            likely := case when its_likely_counts is not null then
                list_filter(its_likely_counts, lambda each: each.age_from = found.cell.age_from)[1].deaths end,
            weight := found.weights.weight,
            young_weight := found.weights.young_weight,
            share_under_limit := found.weights.share_under_limit,
            ypll_years := found.weights.ypll_years,
            yll_years := coalesce(found.years, found.weights.yll_years),
            band_from := found.weights.band_from,
            merged_bands := found.weights.last_cell - found.weights.first_cell + 1,
            band_deaths := found.band.deaths,
            per_100k := 1e5 / nullif(found.band.population, 0),
            dispersion := formula.dispersion(
                found.cell.death_weight, found.band.deaths, found.band.population, found.band.population_variance))
        for found in list_transform(its_weights, lambda w, i: struct_pack(
            cell := its_cells[i],
            weights := w,
            years := its_years[i],
            band := case
                when w.first_cell = w.last_cell then struct_pack(
                    deaths := (its_cells[i].deaths_min + its_cells[i].deaths_max) / 2,
                    population := its_cells[i].population,
                    population_variance := its_cells[i].population_variance)
                else formula.pooled_band(its_cells[w.first_cell:w.last_cell])
            end))];
{% endmacro %}
