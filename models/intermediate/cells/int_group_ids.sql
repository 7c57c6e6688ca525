-- Each group that has deaths, with the ids of the groups that it is measured against.
with

deaths as (select * from {{ ref('int_deaths') }}),

population as (select * from {{ ref('int_population') }} where banding = 'shared'),

blocks as (select * from {{ ref('int_blocks') }}),

bands as (select * from {{ ref('int_bands') }} where banding = 'shared'),

layouts as (
    select distinct
        block_id,
        banding,
        layout_id
    from {{ ref('int_bands') }}
),

own_bandings as (select * from {{ ref('int_own_bandings') }}),

strata as (select * from {{ ref('int_strata') }} where can_have_deaths),

levels as (select * from {{ ref('int_levels') }}),

doubtful as (select * from {{ ref('int_doubtful_blocks') }}),

unmatched as (select * from {{ ref('int_unmatched_totals') }}),

-- Their deaths are neither given nor summed, so having no rows does not mean having none.
unsummed as (
    select list(level_id) as level_ids from levels
    where
        has_children and death_levels > 0 and not has_death_rows
        and (not is_summed or level_id in (select unmatched.level_id from unmatched))
),

countable as (
    select
        strata.stratum_id,
        strata.dimensions
    from strata
    cross join unsummed
    where list_has_any(strata.level_ids, unsummed.level_ids) is not true
),

links as (
    select distinct
        blocks.block_id,
        blocks.whole_block_id,
        blocks.all_causes_block_id,
        blocks.all_periods_block_id,
        blocks.absent_is_zero,
        blocks.has_no_rates or blocks.block_id in (select doubtful.block_id from doubtful) as has_no_rates,
        -- An age group is one of the dimensions.
        coalesce(blocks.most_dimensions - if(blocks.age_group is null, 0, 1), 99) as most_dimensions,
        bands.population_block_id
    from bands
    inner join blocks on bands.block_id = blocks.whole_block_id
),

dying as (
    select distinct
        block_id,
        stratum_id
    from deaths
),

people as (
    select distinct
        block_id,
        stratum_id
    from population
),

series as (
    select distinct
        links.all_periods_block_id,
        dying.stratum_id
    from dying
    inner join links on dying.block_id = links.whole_block_id
    inner join countable on dying.stratum_id = countable.stratum_id
    where links.absent_is_zero
),

found as (
    select
        links.block_id,
        dying.stratum_id
    from dying
    inner join links on dying.block_id = links.whole_block_id
    union
    -- In death records, a group with people and no rows had no deaths.
    select
        links.block_id,
        people.stratum_id
    from people
    inner join links on people.block_id = links.population_block_id
    inner join countable on people.stratum_id = countable.stratum_id
    where links.absent_is_zero and countable.dimensions <= links.most_dimensions
    union
    -- So had a group in the periods where it has no rows, even if it has no population.
    select
        links.block_id,
        series.stratum_id
    from series
    inner join links on series.all_periods_block_id = links.all_periods_block_id
)

select
    formula.group_id(found.block_id, found.stratum_id) as group_id,
    found.block_id,
    found.stratum_id,
    links.whole_block_id,
    layouts.banding,
    layouts.layout_id,
    if(not strata.is_unknown and not links.has_no_rates, links.population_block_id, null) as population_block_id,
    formula.group_id(links.all_causes_block_id, found.stratum_id) as all_causes_id,
    formula.group_id(links.all_periods_block_id, found.stratum_id) as series_id,
    formula.group_id(found.block_id, strata.whole_sex_stratum_id) as whole_sex_id,
    formula.group_id(found.block_id, strata.whole_stratum_id) as whole_id,
    formula.group_id(found.block_id, strata.root_stratum_id) as root_id,
    formula.group_id(links.all_causes_block_id, strata.root_stratum_id) as all_causes_root_id
from found
inner join links on found.block_id = links.block_id
inner join strata on found.stratum_id = strata.stratum_id
left join own_bandings on links.whole_block_id = own_bandings.block_id and found.stratum_id = own_bandings.stratum_id
left join layouts on found.block_id = layouts.block_id and coalesce(own_bandings.banding, 'shared') = layouts.banding
where strata.dimensions <= links.most_dimensions
