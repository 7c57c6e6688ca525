{# The setting unknown_ages can share a group's deaths of unknown age among its bands, in proportion to their deaths. #}
{% macro define_unknown_ages() %}
    {# What the least and the most deaths of each band are multiplied by. NULL where there is nothing to spread, or nowhere to. #}
    create or replace macro formula.spread_factors(of_no_age, rows_by_age) as [
        case when of_no_age.deaths_max > 0 and aged.most > 0 then struct_pack(
            low := 1 + of_no_age.deaths_min / aged.most, high := 1 + of_no_age.deaths_max / greatest(aged.fewest, least(1, aged.most))) end
        for aged in [struct_pack(
            fewest := list_sum([case when formula.is_band(r.age_from) then r.deaths_min end for r in rows_by_age]),
            most := list_sum([case when formula.is_band(r.age_from) then r.deaths_max end for r in rows_by_age]))]
    ][1];
{% endmacro %}

{# Takes `cells`, `unaged` and `spread`, which is the spread_factors() and is used up. Gives has_spread_ages. #}
{% macro with_unknown_ages_spread(source) %}
    select
        * exclude (spread) replace (
            case when spread is null then cells else [
                struct_pack(
                    age_from := c.age_from, age_to := c.age_to,
                    deaths_min := c.deaths_min * spread.low, deaths_max := c.deaths_max * spread.high,
                    population := c.population, population_variance := c.population_variance, has_counts := c.has_counts,
                    death_weight := c.death_weight * spread.low, is_official := c.is_official)
                for c in cells] end as cells,
            case when spread is null then unaged end as unaged),
        spread is not null as has_spread_ages
    from {{ source }}
{% endmacro %}
