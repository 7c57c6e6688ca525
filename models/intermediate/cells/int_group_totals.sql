-- Each group's deaths and people over all its ages, and the first band that lacks either.
{{ config(materialized='ephemeral') }}

with

groups as (select * from {{ ref('int_group_ids') }}),

cells as (select * from {{ ref('int_cells') }}),

blocks as (select * from {{ ref('int_blocks') }}),

deaths as not materialized (select * from {{ ref('int_deaths') }} where banding = 'shared'),

population as (select * from {{ ref('int_population') }} where banding = 'shared' and age_from = formula.all_ages()),

unaged as (select * from deaths where age_from = formula.unknown_age()),

published as (select * from deaths where age_from = formula.all_ages()),

sums as (
    select
        group_id,
        count(*) as bands,
        bool_and(has_counts) as has_counts,
        bool_or(deaths_min < deaths_max) as has_hidden,
        count(deaths_min) as death_bands,
        count(population) as population_bands,
        min(case when deaths_min is null then age_from end) as no_deaths_at,
        min(case when population is null then age_from end) as no_population_at,
        -- The very old can die at a rate of over one a year.
        min(case when has_counts and deaths_min > population and age_from < 100 then age_from end) as overrun_at,
        min(case
            when population = 0 and age_from >= 75 and (deaths_max > 0 or age_to = formula.open_age()) then age_from
            when age_from >= 100 and age_to = formula.open_age() and deaths_max = 0 then age_from
        end) as empty_old_band,
        bool_or(is_official) as is_official,
        if(
            min(death_weight) = max(death_weight),
            min(death_weight),
            weighted_avg(death_weight, coalesce(deaths_max, 0) + 1e-9)
        ) as death_weight,
        sum(population_variance) as population_variance,
        sum(deaths_min) as deaths_min,
        sum(deaths_max) as deaths_max,
        sum(population) as population
    from cells
    group by all
)

select
    groups.*,
    sums.* exclude (group_id, deaths_min, deaths_max, population, population_variance),
    case when sums.has_counts then sums.population end as banded_population,
    blocks.age_from,
    blocks.age_to,
    blocks.age_from = 0 and blocks.age_to = formula.open_age() as is_all_ages,
    case when sums.no_deaths_at is null then sums.deaths_min end as banded_min,
    case when sums.no_deaths_at is null then sums.deaths_max end as banded_max,
    -- A single band of all ages may be the published total, which holds the unknown ages already.
    case when sums.bands > 1 or published.deaths_min is null then unaged.deaths_min end as unaged_min,
    case when sums.bands > 1 or published.deaths_min is null then unaged.deaths_max end as unaged_max,
    banded_min + coalesce(unaged_min, 0) as summed_min,
    banded_max + coalesce(unaged_max, 0) as summed_max,
    coalesce(sums.deaths_min, 0) + coalesce(unaged_min, 0) as counted,
    -- An all-ages row says nothing sure about data that covers only some ages.
    is_all_ages and published.deaths_min is not null and published.stand_in_population is null and not sums.is_official
    and coalesce(
        published.deaths_max - published.deaths_min <= summed_max - summed_min or published.deaths_min > summed_max,
        true
    ) as is_published,
    case when is_published then published.deaths_min when sums.has_counts then summed_min end as deaths_min,
    case when is_published then published.deaths_max when sums.has_counts then summed_max end as deaths_max,
    case when sums.has_counts then coalesce(
        case when is_all_ages then everyone.population * coalesce(blocks.population_scale, 1) end,
        case when sums.no_population_at is null then sums.population end
    ) end as population,
    coalesce(
        case when is_all_ages then everyone.population_variance * pow(coalesce(blocks.population_scale, 1), 2) end,
        sums.population_variance
    ) as population_variance
from groups
inner join sums on groups.group_id = sums.group_id
inner join blocks on groups.block_id = blocks.block_id
left join unaged on groups.block_id = unaged.block_id and groups.stratum_id = unaged.stratum_id
left join published on groups.block_id = published.block_id and groups.stratum_id = published.stratum_id
left join population as everyone
    on groups.population_block_id = everyone.block_id and groups.stratum_id = everyone.stratum_id
