-- Each group's named level in each dimension, with the ids of its total and its reference there.
{{ config(materialized='ephemeral') }}

with

groups as (select * from {{ ref('int_groups') }}),

stratum_levels as (select * from {{ ref('int_stratum_levels') }}),

levels as (select * from {{ ref('int_levels') }})

select
    groups.group_id,
    groups.block_id,
    own.dataset_id,
    own.dimension,
    own.level,
    own.level_id,
    own.is_social,
    own.total,
    stratum_levels.total_stratum_id,
    formula.group_id(groups.block_id, stratum_levels.total_stratum_id) as total_id,
    formula.group_id(groups.block_id, stratum_levels.reference_stratum_id) as reference_id,
    reference.level as reference,
    list_contains(own.ancestors, reference.level) as is_within_reference
from groups
inner join stratum_levels on groups.stratum_id = stratum_levels.stratum_id
inner join levels as own on stratum_levels.level_id = own.level_id
inner join levels as reference on own.reference_level_id = reference.level_id
where own.is_named
