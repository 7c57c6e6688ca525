-- Each published total of some levels beside the sum of our figures for those levels, band by band.
{{ config(materialized='ephemeral') }}

with

levels as (
    select * from {{ ref('int_levels') }}
    where is_parent_published and is_used and not has_overlap and not is_undecided and not is_grouping
),

parts as (
    select
        stratum_levels.stratum_id,
        stratum_levels.parent_stratum_id,
        levels.dimension,
        levels.parent,
        levels.breakdown,
        levels.is_named,
        levels.is_deaths_only,
        count_if(levels.is_named) over (
            partition by stratum_levels.parent_stratum_id, levels.dimension, levels.breakdown
        ) as named_parts
    from {{ ref('int_stratum_levels') }} as stratum_levels
    inner join levels on stratum_levels.level_id = levels.level_id
),

groups as (
    select * from {{ ref('int_groups') }}
    semi join parts using (stratum_id)
    where has_counts and is_whole_span and not is_from_months
),

cells as (select * from {{ cells_of('groups') }}),

population as (select * from {{ ref('int_population') }} semi join parts using (stratum_id) where banding = 'shared'),

given as (select * from {{ ref('int_given_figures') }} where stratum_id in (select parent_stratum_id from parts)),

ours as (
    select
        'deaths' as kind,
        groups.block_id,
        groups.stratum_id,
        cells.age_from,
        cells.deaths_min as low,
        cells.deaths_max as high
    from cells
    inner join groups on cells.group_id = groups.group_id and groups.banding = 'shared'
    union all
    select
        'deaths' as kind,
        block_id,
        stratum_id,
        formula.all_ages() as age_from,
        deaths_min as low,
        deaths_max as high
    from groups
    where is_all_ages
    union all
    select
        'population' as kind,
        block_id,
        stratum_id,
        age_from,
        population as low,
        population as high
    from population
)

select
    given.*,
    parts.dimension,
    parts.parent,
    parts.breakdown,
    count(*) as terms,
    count_if(parts.is_named) = parts.named_parts as is_complete,
    sum(ours.low) as sum_low,
    sum(ours.high) as sum_high
from ours
inner join parts on ours.stratum_id = parts.stratum_id
inner join given
    on
        ours.kind = given.kind and ours.block_id = given.block_id and parts.parent_stratum_id = given.stratum_id
        and ours.age_from = given.age_from
where ours.low is not null and (ours.kind = 'deaths' or not parts.is_deaths_only)
group by
    given.kind, given.block_id, given.stratum_id, given.age_from, given.low, given.high, parts.dimension, parts.parent,
    parts.breakdown, parts.named_parts
having count_if(parts.is_named) > 0
