-- Each stratum that adds into another: in the tree of levels, or as an area of a grouping.
with

parts as (select * from {{ ref('int_parts') }}),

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

-- Deaths of an unknown level have rows only where there are any.
select parts.* replace (parts.absent_is_zero or strata.is_unknown as absent_is_zero)
from parts
inner join strata on parts.parent_stratum_id = strata.stratum_id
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
    grouped.absent_is_zero or strata.is_unknown as absent_is_zero,
    true as divides_people
from grouped
inner join strata on grouped.parent_levels = strata.level_ids
