-- Each stratum that adds into another, and whether its deaths and its people are summed there.
with

parts as (select * from {{ ref('int_parts') }}),

unmatched as (select * from {{ ref('int_unmatched_totals') }}),

members as (select * from {{ ref('int_grouping_members') }}),

strata as (select * from {{ ref('int_strata') }}),

places as (
    select
        stratum_id,
        level_ids,
        unnest(level_ids) as level_id
    from strata
),

grouped as (
    select
        members.*,
        places.stratum_id,
        {{ grouped_levels('places.level_ids', 'members') }} as parent_levels
    from places
    inner join members on places.level_id = members.area_level_id
)

select
    parts.*,
    unmatched.level_id is null as sums_deaths,
    parts.divides_people and unmatched.stops_population is not true as sums_population
from parts
left join unmatched on parts.parent_level_id = unmatched.level_id
union all by name
select
    grouped.dimension,
    0 as depth,
    grouped.stratum_id,
    strata.stratum_id as parent_stratum_id,
    grouped.level_id as parent_level_id,
    false as is_published,
    grouped.is_required,
    grouped.required_parts,
    grouped.absent_is_zero,
    true as sums_deaths,
    true as sums_population
from grouped
inner join strata on grouped.parent_levels = strata.level_ids
