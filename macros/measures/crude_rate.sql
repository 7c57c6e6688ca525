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

{# The columns that the mart and the stored function share. #}
{% macro crude_rate_columns() -%}
    crude.estimate as rate,
    crude.ci_lower,
    crude.ci_upper,
    crude.low as rate_min,
    crude.high as rate_max,
    crude.reliable
{%- endmacro %}

{# The number of deaths, with exact Poisson limits. Gives `death_count`, which has no estimate where it is a range. #}
{% macro with_death_count(source) %}
    with count_sums as (
        select
            *,
            formula.weighted_count(deaths_min, deaths_max, 1, 1, death_weight, death_weight) as total,
            case when deaths_min is null then coalesce(case when has_counts then say.no_deaths_at(no_deaths_at) end, count_problem) end as problem
        from {{ source }}
    )

    select * exclude (tally), struct_pack(
        estimate := formula.exactly(tally.low, tally.high), se := tally.se, low := tally.low, high := tally.high,
        ci_lower := tally.ci_lower, ci_upper := tally.ci_upper, reliable := tally.reliable,
        note := coalesce(say.of_range(tally.low, tally.high, false, false, is_cause_in_doubt), tally.note)
    ) as death_count
    from ({{ with_estimate('count_sums', 'tally') }})
{% endmacro %}
