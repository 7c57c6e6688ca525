-- The deaths and the populations that the bounds need, each on its own finest bands.
with

members as (select * from {{ ref('int_bounds_groups') }}),

groups as (
    select
        *,
        group_id in (select group_id from members) as is_race
    from {{ ref('int_groups') }}
    where group_id in (select unnest([group_id, whole_race_id]) from members)
),

bands as (select * from {{ ref('int_bands') }}),

blocks as (select * from {{ ref('int_blocks') }}),

deaths as (select * from {{ ref('int_deaths') }} where banding = 'deaths'),

population as (select * from {{ ref('int_population') }} where banding = 'population')

select
    groups.group_id,
    'deaths' as kind,
    bands.age_from,
    bands.age_to,
    if(deaths.block_id is null and blocks.absent_is_zero, 0, deaths.deaths_min) as low,
    if(deaths.block_id is null and blocks.absent_is_zero, 0, deaths.deaths_max) as high
from groups
inner join blocks on groups.block_id = blocks.block_id
inner join bands on groups.block_id = bands.block_id and bands.banding = 'deaths'
left join deaths
    on groups.block_id = deaths.block_id and groups.stratum_id = deaths.stratum_id and bands.age_from = deaths.age_from
where groups.is_race
union all
select
    groups.group_id,
    'unknown_age' as kind,
    deaths.age_from,
    deaths.age_from + 1 as age_to,
    deaths.deaths_min as low,
    deaths.deaths_max as high
from groups
inner join deaths on groups.block_id = deaths.block_id and groups.stratum_id = deaths.stratum_id
where groups.is_race and deaths.age_from = formula.unknown_age()
union all
select
    groups.group_id,
    'population' as kind,
    bands.age_from,
    bands.age_to,
    population.population * coalesce(blocks.population_scale, 1) as low,
    low as high
from groups
inner join blocks on groups.block_id = blocks.block_id
inner join bands on groups.block_id = bands.block_id and bands.banding = 'population'
left join population
    on
        bands.population_block_id = population.block_id and groups.stratum_id = population.stratum_id
        and bands.age_from = population.age_from
