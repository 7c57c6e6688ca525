-- Every input row, with All for a missing dimension and a placeholder for each missing age.
{{ config(materialized='ephemeral') }}

with

counts as ({{ input_table('counts') }})

select
    counts.dataset,
    {% for dimension in dimensions() -%}
        coalesce(counts.{{ identifier(dimension) }}, 'All') as {{ identifier(dimension) }},
    {% endfor -%}
    -- A row with a cause and no count is a death count that is not known.
    counts.cause is not null or coalesce(counts.deaths, counts.deaths_min, counts.rate) is not null as is_deaths,
    coalesce(counts.deaths, counts.deaths_min, counts.rate * counts.population / 1e5) as deaths_min,
    coalesce(counts.deaths, counts.deaths_max, counts.rate * counts.population / 1e5) as deaths_max,
    counts.rate,
    counts.population,
    counts.population_se,
    counts.age_share,
    counts."death codes" as death_codes,
    counts."death ages" as death_ages,
    counts.births,
    counts.neonatal_deaths,
    counts.postneonatal_deaths,
    coalesce(counts.deaths_read, counts.deaths, counts.deaths_min) as deaths_read,
    counts.published_rate_min,
    counts.published_rate_max,
    counts.published_adjusted_rate_min,
    counts.published_adjusted_rate_max,
    counts.published_percent_min,
    counts.published_percent_max,
    counts.published_se,
    counts.published_ci_lower,
    counts.published_ci_upper,
    case
        when counts.age_from = 0 and counts.age_to is null then formula.all_ages()
        else coalesce(counts.age_from, formula.unknown_age())
    end as age_from,
    -- A placeholder is one year wide.
    case
        when counts.age_from = 0 and counts.age_to is null then formula.all_ages() + 1
        when counts.age_from is null then formula.unknown_age() + 1
        else coalesce(counts.age_to, formula.open_age())
    end as age_to
from counts
