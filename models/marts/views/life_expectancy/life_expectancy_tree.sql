-- Life expectancy split by one social dimension after another, in order of the variance that each explains.
{% set place = labels_of_place() ~ ', root_stratum_id' %}
{% set node = labels() ~ ', block_id, own_stratum_id, depth, split_by, level, parent_stratum_id, node' %}
with

groups as ({{ with_cells(all_groups(
    "blocks.cause = 'All' and not strata.is_unknown", 'strata.root_stratum_id, strata.depth, strata.is_finest'
)) }}),

members as (
    select
        {{ labels() }},
        lives.block_id,
        lives.stratum_id,
        lives.root_stratum_id,
        lives.depth,
        lives.is_finest,
        memberships.dimension,
        memberships.level,
        memberships.total_stratum_id,
        struct_pack(lives.life, lives.age_from, lives.age_to, lives.caveat) as node,
        case when lives.is_finest and lives.life.estimate is not null then coalesce(lives.population, 1) end as people
    from ({{ with_life_expectancy('groups') }}) as lives
    left join
        {{ fact('memberships') }} as memberships
        on lives.stratum_id = memberships.stratum_id and memberships.is_social
),

level_means as (
    select
        *,
        sum(people * node.life.estimate) over of_level / sum(people) over of_level as level_years
    from members
    window of_level as (partition by {{ place }}, dimension, level)
),

-- The population-weighted variance between the levels of each dimension.
variances as (
    select
        *,
        bool_or(is_finest) over of_dimension and dimension is not null as is_split,
        round(
            sum(people * level_years * level_years) over of_dimension / sum(people) over of_dimension
            - pow(sum(people * level_years) over of_dimension / sum(people) over of_dimension, 2), 9
        ) as variance
    from level_means
    window of_dimension as (partition by {{ place }}, dimension)
),

splits as (
    select
        *,
        bool_or(is_split) over whole as has_splits,
        case
            when is_split
                then dense_rank() over (whole order by is_split desc, variance desc nulls last, dimension asc)
        end as split
    from variances
    window whole as (partition by {{ place }})
),

-- A node is split by the first few dimensions, and by no other.
nodes as (
    select
        {{ labels() }},
        block_id,
        stratum_id,
        stratum_id as own_stratum_id,
        depth,
        arg_max(dimension, split) as split_by,
        arg_max(level, split) as level,
        arg_max(total_stratum_id, split) as parent_stratum_id,
        any_value(node) as node
    from splits
    where has_splits
    group by {{ labels() }}, block_id, stratum_id, root_stratum_id, depth
    having stratum_id = root_stratum_id or (max(split) = depth and count(split) = depth)
),

branches as (
    select
        nodes.*,
        parents.block_id is not null as has_parent
    from nodes
    inner join {{ fact('blocks') }} as blocks on nodes.block_id = blocks.block_id
    left join {{ fact('groups') }} as parents
        on formula.group_id(blocks.whole_block_id, nodes.parent_stratum_id) = parents.group_id
),

-- Its change is from its parent, in the bands that the two share. A node with no parent is set beside itself.
children as (
    select
        {{ node }},
        life.estimate as child_years,
        case when has_parent then parent_stratum_id else own_stratum_id end as stratum_id,
        has_parent
    from ({{ life_to_compare('branches', 'parent_stratum_id') }})
)

select
    {{ shown_labels() }},
    cast(depth as integer) as depth,
    split_by,
    level,
    node.age_from,
    formula.closed_end(node.age_to) as age_to,
    node.life.estimate as years,
    node.life.ci_lower,
    node.life.ci_upper,
    node.life.low as years_min,
    node.life.high as years_max,
    case when has_parent then child_years - life.estimate end as change,
    say.words(node.life.note, node.caveat) as note,
    say.codes(node.life.note, node.caveat) as note_codes,
    node.life.reliable
from ({{ life_to_compare('children', 'own_stratum_id') }})
