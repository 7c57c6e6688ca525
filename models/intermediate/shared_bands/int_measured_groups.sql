-- Every group, and every rebanded one. `original_id` is that of the group in its own bands.
{{ config(materialized='ephemeral') }}

with

groups as not materialized (select * from {{ ref('int_groups') }}),

rebanded as (
    select distinct
        rebanded_id,
        group_id,
        layout_id,
        len(ages) as bands
    from {{ ref('int_rebandings') }}
)

select
    *,
    group_id as original_id
from groups
union all
select
    groups.* replace (
        rebanded.rebanded_id as group_id,
        rebanded.layout_id as layout_id,
        null as banding,
        rebanded.bands as bands,
        if(rebanded.bands > 1, groups.age_problem, say.no_common_bands()) as age_problem
    ),
    groups.group_id as original_id
from groups
inner join rebanded on groups.group_id = rebanded.group_id
