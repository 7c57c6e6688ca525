{# The directly adjusted rate of groups with_weights(). A file's own adjusted rate stands in where we can make none. #}
{% macro with_adjusted_rate(source) %}
    with rate_inputs as (
        select
            * replace (case when wonder_weights is null then ci_method else 'wonder' end as ci_method),
            case when wonder_weights is null then weighted
                else formula.weighted_cells(cells, wonder_weights, likely_counts, years_of_sex) end as rate_cells,
            coalesce(population_problem, age_problem) as problem
        from {{ source }}
    ),

    own_rates as ({{ adjusted_rate_of('rate_inputs') }})

    select own.* replace (
        case when own.adjusted.low is null and published.group_id is not null then published.rate else own.adjusted end
        as adjusted)
    from own_rates as own
    left join {{ fact('published_rates') }} as published on own.original_id = published.group_id and own.standard = published.standard
{% endmacro %}

{#
  Σ w d, where w is a band's share of the standard over its population, per 100,000.

  Takes  rate_cells and problem, which are used up; remainder, ci_method, z, and what with_estimate() takes
  Gives  adjusted: estimate, se, low, high, ci_lower, ci_upper, ci_method, reliable, note
#}
{% macro adjusted_rate_of(source) %}
    with rate_terms as (
        select
            * exclude (rate_cells) replace (coalesce(problem, say.no_standard_at(
                list_min([case when c.weight is null then c.age_from end for c in rate_cells]))) as problem),
            [
                {#- WONDER rounds each band's rate to one decimal before weighting it. #}
                struct_insert(formula.term(c.weight * case
                    when ci_method = 'wonder' and c.band_deaths > 0 then round(c.band_deaths * c.per_100k, 1) / c.band_deaths
                    else c.per_100k
                end, c, c.dispersion), merged_bands := c.merged_bands) for c in rate_cells
            ] as terms
        from {{ source }}
    ),

    rate_sums as (select *, formula.weighted_sum(terms, remainder) as total from rate_terms),

    gamma_rates as ({{ with_estimate('rate_sums', 'gamma') }}),

    other_limits as (
        select
            * exclude (terms),
            banded_min / death_weight as fewest,
            banded_max / death_weight as most,
            {#- Tiwari's means are over the standard's bands, so merged cells count as one. #}
            case when ci_method = 'tiwari' then [
                list_sum([pow(t.w * t.death_weight, power) / t.merged_bands for t in terms])
                / list_sum([case when t.w is not null then 1 / t.merged_bands end for t in terms]) for power in [1, 2]
            ] end as mean_weights,
            case ci_method
                when 'tiwari' then [gamma.low, gamma.variance_low, gamma.high + mean_weights[1], gamma.variance_high + mean_weights[2]]
                when 'dobson' then [fewest, fewest, most + 1, most + 1]
                when 'wonder' then [
                    formula.like_count(gamma.low, gamma.variance_low), formula.like_count(gamma.low, gamma.variance_low),
                    formula.like_count(gamma.high, gamma.variance_high) + 1, formula.like_count(gamma.high, gamma.variance_high) + 1]
            end as moments
        from gamma_rates
    ),

    exact_limits as (
        select
            * exclude (moments, mean_weights),
            case when moments is not null then formula.gamma_limits(moments[1], moments[2], moments[3], moments[4], confidence) end
                as exact
        from other_limits
    )

    select
        * exclude (gamma, fewest, most, exact),
        struct_pack(
            estimate := gamma.estimate,
            se := gamma.se,
            low := gamma.low,
            high := gamma.high,
            {#- With no deaths, only the gamma methods apply. #}
            ci_lower := case
                when ci_method = 'dobson' and gamma.low > 0
                    then formula.dobson_limit(gamma.low, gamma.variance_low, fewest, exact[1], formula.byar_limit(fewest, -z))
                when ci_method = 'wonder' and gamma.low > 0
                    then formula.wonder_limit(gamma.low, gamma.variance_low, fewest, exact[1], -z)
                else gamma.ci_lower
            end,
            ci_upper := case
                when ci_method = 'dobson' and gamma.high > 0
                    then formula.dobson_limit(gamma.high, gamma.variance_high, most, exact[2], formula.byar_limit(most + 1, z))
                when ci_method = 'wonder' and gamma.high > 0
                    then formula.wonder_limit(gamma.high, gamma.variance_high, most, exact[2], z)
                when ci_method = 'tiwari' then exact[2]
                else gamma.ci_upper
            end,
            ci_method,
            reliable := gamma.reliable,
            note := say.also(gamma.note, say.too_few_for_method(ci_method, gamma.low, fewest))
        ) as adjusted
    from exact_limits
{% endmacro %}
