-- The groups whose every level is a total or a leaf, each with the widest total that is known to hold it.
{{ config(materialized='ephemeral') }}

with

groups as (
    select * from {{ ref('int_groups') }}
    where is_whole_span and not is_from_months and (deaths_min is not null or (has_counts and death_bands > 0))
),

totals as (select * from groups where deaths_min is not null),

wholes as (select * from totals where group_id = whole_id and cause = 'All'),

strata as (select * from {{ ref('int_finest_strata') }}),

causes as (select * from {{ ref('int_finest_levels') }} where dimension = 'cause')

select
    groups.group_id,
    groups.dataset_id,
    groups.period,
    strata.* exclude (stratum_id),
    groups.cause != 'All' as is_of_a_cause,
    -- A group that lacks a band has at least the deaths of the others.
    coalesce(groups.deaths_min, groups.counted) as deaths_min,
    coalesce(groups.deaths_max, groups.counted) as deaths_max,
    nullif(all_causes.group_id, groups.group_id) as all_causes_id,
    case when not strata.is_outside then coalesce(everything.group_id, whole.group_id) end as top_id
from groups
inner join strata on groups.stratum_id = strata.stratum_id
inner join causes on groups.dataset_id = causes.dataset_id and groups.cause = causes.level
left join totals as all_causes on groups.all_causes_id = all_causes.group_id
left join totals as whole on groups.whole_id = whole.group_id
left join wholes as everything on groups.dataset_id = everything.dataset_id and groups.period = everything.period
