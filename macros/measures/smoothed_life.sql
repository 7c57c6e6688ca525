{# What stands in the way of a group's smoothed life table. `own` and `parent` name rows of with_cells(). #}
{% macro obstacle_to_smoothed_life(own, parent) -%}
    coalesce(
        {{ own }}.count_problem,
        {{ own }}.age_problem,
        {{ own }}.life_table_problem,
        say.no_deaths_at({{ own }}.no_deaths_at),
        say.no_population_at({{ own }}.no_population_at),
        case
            when {{ own }}.is_official then say.note('official_rates', 'At the official life table''s rates.')
            when {{ own }}.population = 0 then say.zero_population()
            when {{ own }}.banded_min / {{ own }}.death_weight < 5
                then say.note('too_uncertain', 'There are under 5 deaths. Pool years or areas.')
            when {{ own }}.age_from >= 100 or {{ own }}.bands < 3 then say.note('ages_too_coarse', 'This needs three age bands or more.')
            when {{ parent }}.cells is null or coalesce({{ parent }}.no_deaths_at, {{ parent }}.no_population_at) is not null
                then say.note('no_parent_rate', 'The whole that it is part of has no rates by age. Add its total, or the parts that it lacks.')
            when formula.ages_of({{ own }}.cells) != formula.ages_of({{ parent }}.cells) then say.no_common_bands()
        end)
{%- endmacro %}

{# The lists that the fit takes of a group's cells. Corrected counts and surveyed people enter as the plain count with their error. #}
{% macro counts_to_smooth(group, prefix='') -%}
    {%- for name, value in [('lows', 'c.deaths_min'), ('highs', 'least(c.deaths_max, 1e9)'), ('people', 'c.population')] %}
    [
        {{ value }} / formula.dispersion(c.death_weight, c.deaths_min, c.population, c.population_variance) for c in {{ group }}.cells
    ] as {{ prefix }}{{ name }}{{ ',' if not loop.last }}
    {%- endfor %}
{%- endmacro %}

{#
  Judges each fitted life expectancy.

  Takes  `fit`, with age_from, years, ci_lower and ci_upper, or NULL; problem, recorded_deaths, reliability
  Gives  `smoothed`: years, ci_lower, ci_upper, reliable, note
#}
{% macro with_smoothed_life(source) %}
    with judged_fits as (
        select *, coalesce(problem, case
            when fit.years is null then say.note('not_converged', 'The fit did not converge.')
            when formula.is_too_long(fit.age_from, fit.years) then say.too_long(recorded_deaths)
            when fit.ci_upper - fit.ci_lower > 20 then say.note('too_uncertain', 'The interval is over 20 years wide. Pool years or areas.')
        end) as obstacle
        from {{ source }}
    )

    select * exclude (obstacle), struct_pack(
        {%- for name in ['years', 'ci_lower', 'ci_upper'] %}
        {{ name }} := case when obstacle is null then fit.{{ name }} end,
        {%- endfor %}
        reliable := case when obstacle is null then formula.is_reliable(reliability, recorded_deaths, null) end,
        note := coalesce(obstacle, say.note('modelled', 'Modelled: its death rates follow the age pattern of the whole, as far as its own deaths allow.'))
    ) as smoothed
    from judged_fits
{% endmacro %}
