-- The members of each comparison whose age bands may differ. A pair is known by its two ids, and a set by one.
with

banded as not materialized (select * from {{ ref('int_groups') }} where bands > 1 and population_bands > 0),

uneven_blocks as (select block_id from banded group by block_id having min(layout_id) != max(layout_id)),

groups as (select * from banded semi join uneven_blocks using (block_id)),

memberships as (select * from {{ ref('int_memberships') }} semi join groups using (group_id)),

levels as (select * from {{ ref('int_levels') }} where is_finest),

areas as (select * from {{ ref('int_area_members') }}),

analyses as (select * from {{ ref('int_analyses') }} where analysis = 'pairs' and runs),

trend_periods as (select * from {{ ref('int_trend_periods') }}),

period_pairs as (select * from {{ ref('int_period_pairs') }}),

layouts as (
    select
        layout_id,
        hash(string_agg(distinct age_from order by age_from)) as cuts
    from {{ ref('int_bands') }}
    group by layout_id
),

pairs as (
    select
        group_id,
        unnest([reference_id, total_id]) as other_id
    from memberships
    union
    select
        group_id,
        unnest([root_id, whole_sex_id]) as other_id
    from groups
    union
    select
        groups.group_id,
        others.group_id as other_id
    from groups
    semi join analyses on groups.dataset_id = analyses.dataset_id
    inner join groups as others on groups.root_id = others.root_id and groups.layout_id != others.layout_id
    where groups.cause = 'All' and groups.is_finest and others.is_finest
),

uneven_series as (
    select
        banded.dataset_id,
        banded.period,
        banded.series_id,
        banded.group_id,
        layouts.cuts
    from banded
    inner join layouts on banded.layout_id = layouts.layout_id
    window series as (partition by banded.series_id)
    qualify min(layouts.cuts) over series != max(layouts.cuts) over series
),

in_series as (
    select * from uneven_series
    semi join trend_periods using (dataset_id, period)
    window series as (partition by series_id)
    qualify min(cuts) over series != max(cuts) over series
),

pairs_in_time as (
    select
        later.group_id,
        earlier.group_id as other_id
    from uneven_series as later
    inner join period_pairs on later.dataset_id = period_pairs.dataset_id and later.period = period_pairs.period
    inner join uneven_series as earlier
        on later.series_id = earlier.series_id and period_pairs.reference_period = earlier.period
    where later.cuts != earlier.cuts
),

members as (
    select
        'pair' as comparison,
        least(group_id, other_id) as first_id,
        greatest(group_id, other_id) as second_id,
        unnest([group_id, other_id]) as group_id
    from (
        select * from pairs
        union all
        select * from pairs_in_time
    )
    union by name
    select
        'levels of ' || memberships.dimension as comparison,
        memberships.total_id as first_id,
        memberships.group_id
    from memberships
    semi join levels on memberships.level_id = levels.level_id
    union by name
    select
        'areas' as comparison,
        sibling_set_id as first_id,
        unnest([group_id, parent_id]) as group_id
    from areas
    where group_id in (select groups.group_id from groups)
    union by name
    select
        'finest groups' as comparison,
        root_id as first_id,
        group_id
    from groups
    where is_finest
    union by name
    select
        'periods' as comparison,
        series_id as first_id,
        group_id
    from in_series
)

select
    members.*,
    banded.layout_id
from members
inner join banded on members.group_id = banded.group_id
