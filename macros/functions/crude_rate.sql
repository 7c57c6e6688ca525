{# The parameters and the body of the stored function crude_rate(). Deaths of unknown age count. #}
{% macro define_crude_rate() %}
    (tbl, group_by := cast([] as varchar[]), confidence_level := 0.95) as table
    with {{ pooled_cells() }},
    sums as (
        select
            key,
            min(bands.age_from) as age_from,
            max(bands.age_to) as age_to,
            sum(bands.deaths_min) + max(unaged_min) as deaths_min,
            sum(bands.deaths_max) + max(unaged_max) as deaths_max,
            case when count(bands.population) = count(*) then sum(bands.population) end as population,
            sum(bands.population_variance) as population_variance,
            {{ mean_death_weight('bands') }} as death_weight,
            min(case when bands.population is null then bands.age_from end) as no_population_at,
            coalesce(
                min(case when problem.codes != 'no_ages' then problem end),
                say.no_deaths_at(min(case when bands.deaths_min is null then bands.age_from end))) as count_problem,
            'deaths20' as reliability,
            true as has_counts,
            false as is_cause_in_doubt,
            cast(confidence_level as double) as confidence
        from pooled as bands
        group by key
    ),
    result as (
        select
            key, age_from, age_to,
            case when count_problem is null then formula.exactly(deaths_min, deaths_max) end as deaths,
            population,
            {{ crude_rate_columns() }},
            crude.note as remark
        from ({{ with_crude_rate('sums') }})
    )
    {{ labelled_result() }}
{% endmacro %}
