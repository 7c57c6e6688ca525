{# Each group's deaths and people over all its ages, and the first band that lacks either. #}
{% macro totals_of_cells(source) %}
    with band_sums as (
        select
            *,
            len(cells) as bands,
            list_bool_and([c.has_counts for c in cells]) as has_counts,
            list_bool_or([c.deaths_min < c.deaths_max for c in cells]) as has_hidden,
            list_bool_or([c.is_official for c in cells]) as is_official,
            list_count([c.deaths_min for c in cells]) as death_bands,
            list_count([c.population for c in cells]) as population_bands,
            list_min([case when c.deaths_min is null then c.age_from end for c in cells]) as no_deaths_at,
            list_min([case when c.population is null then c.age_from end for c in cells]) as no_population_at,
            {#- The very old can die at a rate of over one a year. #}
            list_min([case when c.has_counts and c.deaths_min > c.population and c.age_from < 100 then c.age_from end
                for c in cells]) as overrun_at,
            list_sum([c.deaths_min for c in cells]) as sum_min,
            list_sum([c.deaths_max for c in cells]) as sum_max,
            list_sum([c.population for c in cells]) as sum_population
        from {{ source }}
    ),

    band_totals as (
        select
            * exclude (sum_max, unaged),
            formula.mean_death_weight(cells) as death_weight,
            case when has_counts then sum_population end as banded_population,
            case when no_deaths_at is null then sum_min end as banded_min,
            case when no_deaths_at is null then sum_max end as banded_max,
            {#- A single band of all ages may be the published total, which holds the unknown ages already. #}
            case when bands > 1 or published.deaths_min is null then unaged.deaths_min end as unaged_min,
            case when bands > 1 or published.deaths_min is null then unaged.deaths_max end as unaged_max,
            banded_min + coalesce(unaged_min, 0) as summed_min,
            banded_max + coalesce(unaged_max, 0) as summed_max
        from band_sums
    )

    select
        * exclude (published, everyone, sum_min, sum_population, population_scale),
        coalesce(sum_min, 0) + coalesce(unaged_min, 0) as counted,
        {#- An all-ages row says nothing sure about data that covers only some ages. #}
        is_all_ages and published.deaths_min is not null and published.substitute_population is null and not is_official
        and coalesce(
            published.deaths_max - published.deaths_min <= summed_max - summed_min or published.deaths_min > summed_max, true
        ) as is_published,
        case when is_published then published.deaths_min when has_counts then summed_min end as deaths_min,
        case when is_published then published.deaths_max when has_counts then summed_max end as deaths_max,
        case when has_counts then coalesce(
            case when is_all_ages then everyone.population * population_scale end,
            case when no_population_at is null then sum_population end) end as population,
        coalesce(
            case when is_all_ages then everyone.population_variance * pow(population_scale, 2) end,
            list_sum([c.population_variance for c in cells])) as population_variance
    from band_totals
{% endmacro %}
