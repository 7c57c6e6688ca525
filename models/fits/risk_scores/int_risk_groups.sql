-- The levels of the groups that are scored, in each social dimension.
with

labels as (select * from {{ group_labels() }}),

groups as (select * from {{ ref('int_groups') }} where group_id in (select group_id from {{ ref('int_risk_cells') }})),

memberships as (select * from {{ ref('int_memberships') }} where is_social),

levels as (select * from {{ ref('int_levels') }}),

blocks as (select * from {{ ref('int_blocks') }}),

datasets as (select * from {{ ref('stg_datasets') }})

select
    labels.*,
    groups.root_id,
    levels.dimension,
    levels.level,
    levels.dimension_order,
    levels.is_chosen,
    blocks.only_sex,
    groups.provisional_note,
    groups.confidence,
    datasets.reliability,
    datasets.high_risk_below
from groups
inner join memberships on groups.group_id = memberships.group_id
inner join levels on memberships.level_id = levels.level_id
inner join blocks on groups.block_id = blocks.block_id
inner join datasets on groups.dataset_id = datasets.dataset_id
inner join labels on groups.group_id = labels.group_id
