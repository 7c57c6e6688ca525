{# The crude rate: deaths over population, per 100,000, with exact Poisson limits. Gives `crude` and crude_dispersion. #}
{% macro with_crude_rate(source) %}
    with crude_sums as (
        select
            *,
            formula.dispersion(death_weight, (deaths_min + deaths_max) / 2, population, population_variance) as crude_dispersion,
            formula.weighted_count(
                deaths_min, deaths_max, 1e5 / nullif(population, 0), 1e5 / nullif(population, 0), death_weight, crude_dispersion
            ) as total,
            coalesce(count_problem, case
                when population is null then say.no_population_at(no_population_at)
                when population = 0 then say.zero_population()
            end) as problem
        from {{ source }}
    )

    select * from ({{ with_estimate('crude_sums', 'crude') }})
{% endmacro %}
