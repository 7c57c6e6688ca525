-- Each group of an area, or of a grouping's level, that is set beside its siblings. A set of siblings has one parent.
with

groups as (select * from {{ ref('int_groups') }} where can_be_fitted and not is_unknown),

stratum_levels as (select * from {{ ref('int_stratum_levels') }} where parent_stratum_id is not null),

places as (select * from {{ ref('int_levels') }} where is_named and (dimension = 'area' or is_grouping)),

analyses as (select * from {{ ref('int_analyses') }} where analysis in ('ranks', 'smoothing') and runs),

members as (
    select
        groups.group_id,
        groups.dataset_id,
        places.dimension,
        places.parent,
        places.breakdown,
        formula.group_id(groups.block_id, stratum_levels.parent_stratum_id) as parent_id,
        bool_or(analyses.analysis = 'ranks') as is_ranked,
        bool_or(analyses.analysis = 'smoothing') as is_smoothed
    from groups
    inner join stratum_levels on groups.stratum_id = stratum_levels.stratum_id
    inner join places on stratum_levels.level_id = places.level_id
    inner join analyses on groups.dataset_id = analyses.dataset_id
    where analyses.is_for_every_group or groups.is_headline
    group by all
)

select
    * exclude (breakdown),
    min(group_id) over sibling_set as sibling_set_id
from members
window sibling_set as (partition by parent_id, dimension, breakdown)
qualify count(*) over sibling_set > 1
