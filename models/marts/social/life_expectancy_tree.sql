-- Life expectancy split by one social dimension after another, in order of the variance that each explains.
with

labels as (select * from {{ ref('int_group_labels') }}),

groups as (select * from {{ ref('int_groups') }} where cause = 'All' and not is_unknown),

memberships as (select * from {{ ref('int_memberships') }} where is_social),

life_expectancy as (select * from {{ ref('int_life_expectancy') }} where is_whole),

level_means as (
    select
        groups.root_id,
        memberships.dimension,
        sum(coalesce(groups.population, 1)) filter (where life_expectancy.estimate is not null) as people,
        weighted_avg(life_expectancy.estimate, coalesce(groups.population, 1)) as years
    from groups
    inner join memberships on groups.group_id = memberships.group_id
    inner join life_expectancy on groups.group_id = life_expectancy.group_id
    where groups.is_finest
    group by groups.root_id, memberships.dimension, memberships.level_id
),

-- Dimensions in order of the population-weighted variance between their levels.
splits as (
    select
        root_id,
        dimension,
        row_number() over (
            partition by root_id
            order by
                round(weighted_avg(years * years, people) - pow(weighted_avg(years, people), 2), 9) desc nulls last,
                dimension asc
        ) as depth
    from level_means
    group by root_id, dimension
),

-- A node is split by the first few dimensions, and by no other.
nodes as (
    select
        groups.group_id,
        arg_max(splits.dimension, splits.depth) as split_by,
        arg_max(memberships.level, splits.depth) as level,
        arg_max(memberships.total_id, splits.depth) as parent_id
    from groups
    inner join memberships on groups.group_id = memberships.group_id
    inner join splits on groups.root_id = splits.root_id and memberships.dimension = splits.dimension
    group by groups.group_id, groups.depth
    having max(splits.depth) = groups.depth and count(*) = groups.depth
    union all by name
    select distinct root_id as group_id from splits
),

branches as ({{ on_shared_bands('nodes', 'parent_id') }})

select
    labels.* exclude (group_id),
    cast(groups.depth as integer) as depth,
    nodes.split_by,
    nodes.level,
    groups.age_from,
    formula.closed_end(groups.age_to) as age_to,
    own.estimate as years,
    own.ci_lower,
    own.ci_upper,
    own.low as years_min,
    own.high as years_max,
    child.estimate - parent.estimate as change,
    say.words(own.note, groups.caveat) as note,
    say.codes(own.note, groups.caveat) as note_codes,
    own.reliable
from branches as nodes
inner join groups on nodes.group_id = groups.group_id
inner join life_expectancy as own on nodes.group_id = own.group_id
inner join labels on nodes.group_id = labels.group_id
left join life_expectancy as child on nodes.own_id = child.group_id
left join life_expectancy as parent on nodes.their_id = parent.group_id
