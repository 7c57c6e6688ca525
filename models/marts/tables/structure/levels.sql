-- Each dataset's tree of levels, as the roll-ups, the comparisons and the publishing rule use it.
with

levels as (select * from {{ ref('int_levels') }}),

groups as (select * from {{ ref('int_group_ids') }}),

strata as (select * from {{ ref('int_strata') }} where not is_internal),

blocks as (select * from {{ ref('int_blocks') }}),

unmatched as (select * from {{ ref('int_unmatched_totals') }}),

with_groups as (
    select * from levels
    where
        level_id in (select unnest(level_ids) from strata semi join groups using (stratum_id))
        or (dimension = 'cause' and (dataset_id, level) in (select (dataset_id, cause) from blocks))
),

shown as (
    select distinct
        dataset_id,
        dimension,
        unnest([level, total] || ancestors) as level
    from with_groups
    where level != 'All'
)

select
    levels.dataset,
    levels.dimension,
    levels.level,
    levels.code,
    levels.parent,
    levels.is_part and levels.parent_level_id not in (select level_id from unmatched) as adds_to_parent,
    levels.is_total,
    levels.level_id = levels.reference_level_id as is_reference,
    levels.is_leftover,
    cast(levels.position as integer) as position,
    coalesce(levels.decided_by, if(levels.has_overlap, 'label', 'default')) as decided_by,
    levels.breakdown
from levels
semi join shown using (dataset_id, dimension, level)
union all by name
-- Age groups may overlap, and are cut from the whole span.
select distinct
    dataset,
    'age_group' as dimension,
    coalesce(age_group, 'All') as level,
    if(age_group is null, null, 'All') as parent,
    false as adds_to_parent,
    age_group is null as is_total,
    age_group is null as is_reference,
    false as is_leftover,
    'setting' as decided_by,
    1 as breakdown
from blocks
where dataset_id in (select others.dataset_id from blocks as others where others.age_group is not null)
