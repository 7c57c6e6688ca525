-- Each published percentage as ours would be, under each total that the file could mean.
with

figures as (select * from {{ ref('int_published_figures') }} where published_percent_min is not null),

groups as (select * from {{ ref('int_groups') }} where is_whole_span),

cells as (select * from {{ cells_of(ref('int_groups')) }}),

blocks as (select * from {{ ref('int_blocks') }}),

stratum_levels as (select * from {{ ref('int_stratum_levels') }}),

own as (select * from groups semi join figures using (group_id)),

wider_strata as (
    select
        own.group_id,
        unnest([own.group_id, own.root_id, own.whole_id, own.whole_sex_id]) as total_id
    from own
    union
    select
        own.group_id,
        formula.group_id(own.block_id, unnest([stratum_levels.parent_stratum_id, stratum_levels.total_stratum_id]))
            as total_id
    from own
    inner join stratum_levels on own.stratum_id = stratum_levels.stratum_id
),

-- Each group alone, and summed over its periods, its causes or both. NULL ages are all of them.
counts as (
    select
        groups.* replace (null as age_from),
        blocks.is_exclusive
    from groups
    inner join blocks on groups.block_id = blocks.block_id
    where groups.group_id in (
        select unnest([sibling.group_id, sibling.all_causes_id])
        from groups as sibling semi join own using (dataset_id)
    )
),

totals as (
    select
        group_id as total_id,
        unnest([
            [deaths_min, deaths_max],
            [sum(deaths_min) over periods, sum(deaths_max) over periods],
            [sum(deaths_min * is_exclusive::integer) over causes, sum(deaths_max * is_exclusive::integer) over causes],
            [sum(deaths_min * is_exclusive::integer) over every, sum(deaths_max * is_exclusive::integer) over every],
            max(if(cause = 'All', [deaths_min, deaths_max], null)) over causes,
            [sum(if(cause = 'All', deaths_min, 0)) over every, sum(if(cause = 'All', deaths_max, 0)) over every]
        ]) as deaths
    from counts
    window
        periods as (partition by series_id),
        causes as (partition by all_causes_id),
        every as (partition by stratum_id)
),

candidates as (
    select
        wider_strata.group_id,
        null as age_from,
        totals.deaths
    from wider_strata
    inner join totals on wider_strata.total_id = totals.total_id
    union all
    select
        wider_strata.group_id,
        cells.age_from,
        [cells.deaths_min, cells.deaths_max] as deaths
    from wider_strata
    inner join groups on wider_strata.total_id = groups.group_id
    cross join unnest([groups.group_id, groups.all_causes_id]) as wanted (group_id)
    inner join cells on wanted.group_id = cells.group_id
)

select distinct
    figures.group_id,
    figures.age_from,
    figures.age_to,
    figures.deaths_min,
    figures.published_percent_min as published_min,
    figures.published_percent_max as published_max,
    100 * figures.deaths_min / candidates.deaths[2] as low,
    100 * figures.deaths_max / candidates.deaths[1] as high
from figures
inner join candidates on figures.group_id = candidates.group_id
where candidates.deaths[1] > 0 and coalesce(candidates.age_from, figures.age_from) = figures.age_from
