{# The parameters and the body of the stored function ypll(). #}
{% macro define_ypll(standard_bands) %}
    (
        tbl, group_by := cast([] as varchar[]), age_limit := 75, standard := 'us2000', confidence_level := 0.95
    ) as table
    with standard_bands as ({{ standard_bands }}),
    {{ pooled_cells() }},
    {{ standardised_cells() }},
    young_standards as (
        select
            spans.key,
            nullif(sum(standard_bands.population * formula.share_under(
                standard_bands.age_from, standard_bands.age_to, least(age_limit, spans.end_age))), 0) as young_people
        from (select key, min(age_from) as first_age, max(age_to) as end_age from pooled group by key) as spans
        inner join standard_bands on spans.first_age <= standard_bands.age_from
        group by spans.key
    ),
    listed as (
        select
            key,
            list(struct_pack(
                age_from, deaths_min, deaths_max, death_weight, dispersion, per_100k, population, population_variance,
                likely := cast(null as double),
                ypll_years := formula.potential_years_lost(age_from, age_to, age_limit),
                share_under_limit := formula.share_under(age_from, age_to, age_limit),
                young_weight := standard_people / young_people)) as weighted,
            age_limit as ypll_age,
            {{ years_lost_inputs() }}
        from weighted as bands
        left join young_standards using (key)
        group by key
    ),
    result as (
        select
            key, first_age as age_from, end_age as age_to,
            {{ years_lost_columns('ypll') }},
            coalesce(adjusted_ypll.note, ypll.note) as remark
        from ({{ with_ypll('listed', open_band_advice='') }})
    )
    {{ labelled_result() }}
{% endmacro %}
