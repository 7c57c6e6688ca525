-- The groups that exist, each for the whole span of ages, and the bands that each is in.
with

blocks as (select * from {{ ref('int_blocks') }} where age_group is null),

strata as (select * from {{ ref('int_strata') }} where can_have_deaths),

levels as (select * from {{ ref('int_levels') }}),

unmatched as (select * from {{ ref('int_unmatched_totals') }}),

own_bandings as (select * from {{ ref('int_own_bandings') }}),

shared as (select distinct
    block_id,
    population_block_id
from {{ ref('int_bands') }} where banding = 'shared'),

dying as (select distinct
    block_id,
    stratum_id
from {{ ref('int_deaths') }}),

people as (select distinct
    block_id,
    stratum_id
from {{ ref('int_population') }} where banding = 'shared'),

-- Their deaths are neither given nor summed, so having no rows does not mean having none.
unsummed as (
    select level_id
    from levels
    where
        has_children and death_levels > 0 and not has_death_rows
        and (not is_summed or level_id in (select unmatched.level_id from unmatched))
),

countable as (
    select stratum_id from strata
    except
    select stratum_id
    from (select
        stratum_id,
        unnest(level_ids) as level_id
    from strata)
    semi join unsummed using (level_id)
),

series as (
    select distinct
        blocks.all_periods_block_id,
        dying.stratum_id
    from dying
    inner join blocks on dying.block_id = blocks.block_id
    semi join countable on dying.stratum_id = countable.stratum_id
    where blocks.absent_is_zero
),

found as (
    select * from dying
    union
    -- In death records, a group with people and no rows had no deaths.
    select
        blocks.block_id,
        people.stratum_id
    from people
    inner join shared on people.block_id = shared.population_block_id
    inner join blocks on shared.block_id = blocks.block_id
    semi join countable on people.stratum_id = countable.stratum_id
    where blocks.absent_is_zero
    union
    -- So had a group in the periods where it has no rows, even if it has no population.
    select
        blocks.block_id,
        series.stratum_id
    from series
    inner join blocks on series.all_periods_block_id = blocks.all_periods_block_id
)

select
    blocks.dataset,
    found.block_id,
    found.stratum_id,
    coalesce(own_bandings.banding, 'shared') as banding,
    blocks.all_periods_block_id,
    strata.level_ids[1] as area_id,
    blocks.starts_on,
    if(blocks.starts_on is null or blocks.is_partial, null, coalesce(cast(round(blocks.years * 52) as integer), 0))
        as weeks,
    row_number() over (partition by found.stratum_id order by found.block_id) as position
from found
inner join blocks on found.block_id = blocks.block_id
semi join shared on found.block_id = shared.block_id
inner join strata on found.stratum_id = strata.stratum_id
left join own_bandings on found.block_id = own_bandings.block_id and found.stratum_id = own_bandings.stratum_id
