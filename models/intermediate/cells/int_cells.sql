-- Where deaths and population meet: every band of every group.
with

groups as (
    select
        *,
        -- Only the shared bands have one population for all causes.
        if(banding = 'shared' or population_block_id is null, population_block_id, whole_block_id) as people_block_id
    from {{ ref('int_group_ids') }}
),

blocks as (select * from {{ ref('int_blocks') }}),

bands as (select * from {{ ref('int_bands') }} where formula.is_for_cells(banding)),

deaths as not materialized (select * from {{ ref('int_deaths') }} where formula.is_for_cells(banding)),

population as not materialized (select * from {{ ref('int_population') }} where formula.is_for_cells(banding)),

race_ratios as (select * from {{ ref('int_race_ratios') }}),

official as (select * from {{ ref('int_official_bands') }}),

-- Data without ages has one band, and its totals for all ages fill it.
ageless as (select * from groups semi join (
    select layout_id from bands where age_from = 0 and age_to = formula.open_age()
) using (layout_id)),

death_totals as (
    select
        ageless.group_id,
        deaths.*
    from deaths
    inner join ageless on deaths.block_id = ageless.block_id and deaths.stratum_id = ageless.stratum_id
    where deaths.age_from = formula.all_ages()
),

population_totals as (
    select
        ageless.group_id,
        population.*
    from population
    inner join ageless
        on population.block_id = ageless.population_block_id and population.stratum_id = ageless.stratum_id
    where population.age_from = formula.all_ages()
),

filled as (
    select
        groups.group_id,
        groups.block_id,
        groups.whole_block_id,
        groups.stratum_id,
        groups.banding,
        groups.layout_id,
        bands.age_from,
        bands.age_to,
        bands.is_clean,
        blocks.absent_is_zero and deaths.block_id is null and death_totals.block_id is null as is_zero,
        if(deaths.block_id is null, death_totals.deaths_min, deaths.deaths_min) as fewest,
        if(deaths.block_id is null, death_totals.deaths_max, deaths.deaths_max) as most,
        if(deaths.block_id is null, death_totals.stand_in_population, deaths.stand_in_population) as stand_in,
        coalesce(population.population, population_totals.population) as people,
        if(population.block_id is null, population_totals.population_variance, population.population_variance)
            as people_variance,
        coalesce(blocks.population_scale, 1) as scale
    from groups
    inner join blocks on groups.block_id = blocks.block_id
    inner join bands on groups.block_id = bands.block_id and groups.banding = bands.banding
    left join deaths
        on
            groups.whole_block_id = deaths.block_id and groups.stratum_id = deaths.stratum_id
            and groups.banding = deaths.banding and bands.age_from = deaths.age_from
    left join death_totals on groups.group_id = death_totals.group_id
    left join population
        on
            groups.people_block_id = population.block_id and groups.stratum_id = population.stratum_id
            and groups.banding = population.banding and bands.age_from = population.age_from
    left join population_totals on groups.group_id = population_totals.group_id
),

counted as (
    select
        * exclude (is_clean, is_zero, fewest, most, stand_in, people, people_variance, scale),
        case when not is_clean then null when is_zero then 0 else fewest end as deaths_min,
        case when not is_clean then null when is_zero then 0 else most end as deaths_max,
        coalesce(stand_in, people * scale) as population,
        people_variance * scale * scale as population_variance,
        stand_in is null as has_counts
    from filled
),

corrected as (
    select
        counted.*,
        official.rate * counted.population as official_deaths,
        -- What one recorded death counts for.
        coalesce(
            nullif(official_deaths, 0) / nullif((counted.deaths_min + counted.deaths_max) / 2, 0),
            race_ratios.death_weight, 1
        ) as death_weight
    from counted
    left join race_ratios on counted.stratum_id = race_ratios.stratum_id and counted.age_from = race_ratios.age
    left join official
        on
            counted.whole_block_id = official.block_id and counted.stratum_id = official.stratum_id
            and counted.banding = official.banding and counted.age_from = official.age_from
)

select
    group_id,
    block_id,
    layout_id,
    formula.group_id(whole_block_id, stratum_id) as whole_span_id,
    age_from,
    age_to,
    coalesce(official_deaths, deaths_min) as deaths_min,
    coalesce(official_deaths, deaths_max) as deaths_max,
    population,
    population_variance,
    has_counts,
    death_weight,
    official_deaths is not null as is_official
from corrected
