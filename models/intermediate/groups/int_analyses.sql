-- Which analyses each dataset has. A fit is made for every group up to a size, and above it for the main groups.
with

-- The months of a year repeat its deaths, and are not fitted.
months as (select * from {{ ref('int_periods') }} where is_from_months and kind = 'month'),

series as (select * from {{ ref('int_series') }} anti join months using (dataset_id, period) where has_deaths),

datasets as (select * from {{ ref('stg_datasets') }}),

places as (
    select
        dataset_id,
        area,
        cause,
        count(*) as social_groups,
        max(len(list_distinct(list_append(datasets.age_groups, '')))) as spans
    from series
    inner join datasets using (dataset_id)
    group by dataset_id, period, area, cause
),

sizes as (
    select
        dataset_id,
        'bounds' as analysis,
        ceil(count(*) / count(distinct race_ethnicity)) as size,
        1000 as size_limit,
        'sets of racial groups' as unit,
        count(distinct race_ethnicity) > 1 as is_possible,
        bool_or(has_hidden or race_ethnicity = 'Unknown' or race_ethnicity like '% with origin not stated') as is_wanted
    from series
    where race_ethnicity != 'All'
    group by all
    union all
    select
        dataset_id,
        'joinpoints' as analysis,
        ceil(count(*) / count(distinct period)) as size,
        4000 as size_limit,
        'series' as unit,
        count(distinct period) > 1 as is_possible,
        -- A series of under seven periods has only the straight line of `trends`.
        size <= size_limit or count(distinct period) > 6 as is_wanted
    from series
    group by all
    union all
    select
        dataset_id,
        unnest(['ranks', 'smoothing']) as analysis,
        -- A fit costs as much as twenty areas, and roll-ups double the groups.
        ceil(sum(2 * social_groups * spans) * greatest(1, 20 / count(distinct area))) as size,
        40000 as size_limit,
        'groups' as unit,
        count(distinct area) > 1 as is_possible,
        true as is_wanted
    from places
    group by dataset_id
    union all
    select
        dataset_id,
        'risk_scores' as analysis,
        count(*) as size,
        2000 as size_limit,
        'fits' as unit,
        max(social_groups) > 1 as is_possible,
        true as is_wanted
    from places
    group by all
    union all by name
    -- These are views, which have no limit.
    select
        dataset_id,
        unnest(['pairs', 'decomposition']) as analysis,
        unnest([max(if(cause = 'All', social_groups, 0)) > 1, bool_or(cause = 'All')]) as is_possible,
        true as is_wanted
    from places
    group by dataset_id
)

select
    sizes.*,
    list_contains(datasets.run, sizes.analysis) as is_asked_for,
    sizes.is_possible
    and not list_contains(datasets.skip, sizes.analysis)
    and (is_asked_for or sizes.is_wanted) as runs,
    is_asked_for or coalesce(sizes.size <= sizes.size_limit, true) as is_for_every_group
from sizes
inner join datasets on sizes.dataset_id = datasets.dataset_id
