{# Years of potential life lost: Σ y d over the ages under the limit. Gives `ypll` and `adjusted_ypll`. #}
{% macro with_ypll(source, open_band_advice=' Use finer bands, or a lower --ypll-age.') %}
    with young_cells as (select *, list_filter(weighted, lambda c: c.age_from < ypll_age) as young from {{ source }}),

    ypll_terms as (
        select
            * exclude (young),
            [formula.term(c.ypll_years, c, c.death_weight) for c in young] as year_terms,
            [formula.term(c.ypll_years * c.young_weight * c.per_100k, c, c.dispersion) for c in young] as rate_terms,
            list_min([case when c.population is null then c.age_from end for c in young]) as no_people_at,
            case when no_people_at is null then list_sum([c.population * c.share_under_limit for c in young]) end as people,
            list_sum([c.population_variance * pow(c.share_under_limit, 2) for c in young]) as people_variance,
            list_min([case when c.young_weight is null then c.age_from end for c in young]) as no_standard_at,
            coalesce(age_problem, case
                when len(young) = 0 then say.no_young_ages()
                when list_bool_or([c.ypll_years is null for c in young]) then say.note(
                    'open_band_young', 'The open last band starts under the YPLL age.{{ open_band_advice }}')
            end) as years_problem
        from young_cells
    )

    select * from ({{ years_lost_of('ypll_terms', 'ypll') }})
{% endmacro %}

{# Years of life lost: Σ y d, where y is a standard life table's remaining years. Gives `yll` and `adjusted_yll`. #}
{% macro with_yll(source) %}
    with yll_terms as (
        select
            *,
            [formula.term(c.yll_years, c, c.death_weight) for c in weighted] as year_terms,
            [formula.term(c.yll_years * c.weight * c.per_100k, c, c.dispersion) for c in weighted] as rate_terms,
            no_population_at as no_people_at,
            case when no_population_at is null then population end as people,
            population_variance as people_variance,
            list_min([case when c.weight is null then c.age_from end for c in weighted]) as no_standard_at,
            coalesce(age_problem, case when list_bool_or([c.yll_years is null for c in weighted]) then
                say.note('life_table_starts_late', 'The life table for YLL starts above the data''s first age.')
            end) as years_problem
        from {{ source }}
    )

    select * from ({{ years_lost_of('yll_terms', 'yll') }})
{% endmacro %}

{#
  Years lost as a count, in the column `name`, and as an adjusted rate. The count also has what turns it into a rate:
  per_100k, rate_problem, and rate_lower and rate_upper, which are its limits with the population's error too.
#}
{% macro years_lost_of(source, name) %}
    with adjusted_years as (
        select
            * exclude (rate_terms, no_standard_at),
            formula.weighted_sum(rate_terms, remainder) as total,
            coalesce(population_problem, years_problem, say.no_standard_at(no_standard_at)) as problem
        from {{ source }}
    ),

    counted_years as (
        select
            * exclude (year_terms, years_problem),
            formula.weighted_sum(year_terms, remainder) as total,
            coalesce(years_problem, case when not has_counts then say.needs_counts() end) as problem
        from ({{ with_estimate('adjusted_years', 'adjusted_' ~ name) }})
    )

    select
        * exclude (years, people, people_variance, no_people_at),
        struct_insert(
            years,
            per_100k := 1e5 / nullif(people, 0),
            rate_problem := coalesce(population_problem, say.no_population_at(no_people_at)),
            rate_lower := formula.survey_lower(years.low, years.ci_lower, sqrt(people_variance) / nullif(people, 0), z),
            rate_upper := formula.survey_upper(years.high, years.ci_upper, sqrt(people_variance) / nullif(people, 0), z)
        ) as {{ name }}
    from ({{ with_estimate('counted_years', 'years') }})
{% endmacro %}

{# The columns that the marts ypll and yll share. #}
{% macro years_lost_columns(name) -%}
    {{ name }}.estimate as {{ name }},
    {{ name }}.ci_lower as {{ name }}_ci_lower,
    {{ name }}.ci_upper as {{ name }}_ci_upper,
    {{ name }}.low as {{ name }}_min,
    {{ name }}.high as {{ name }}_max,
    {{ name }}.estimate * {{ name }}.per_100k as rate,
    {{ name }}.rate_lower * {{ name }}.per_100k as ci_lower,
    {{ name }}.rate_upper * {{ name }}.per_100k as ci_upper,
    {{ name }}.low * {{ name }}.per_100k as rate_min,
    {{ name }}.high * {{ name }}.per_100k as rate_max,
    adjusted_{{ name }}.estimate as adjusted_rate,
    adjusted_{{ name }}.ci_lower as adjusted_rate_ci_lower,
    adjusted_{{ name }}.ci_upper as adjusted_rate_ci_upper,
    adjusted_{{ name }}.low as adjusted_rate_min,
    adjusted_{{ name }}.high as adjusted_rate_max
{%- endmacro %}
