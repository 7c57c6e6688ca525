-- Each dimension's total, and the leaves of its tree that are known to share no deaths.
{{ config(materialized='ephemeral') }}

with

levels as (select * from {{ ref('int_levels') }}),

unmatched as (select * from {{ ref('int_unmatched_totals') }}),

-- A state that holds more than its listed counties is a leaf itself, or a sum for that state would fall short.
undivided as (
    select level_id from levels
    where
        has_death_rows and not is_total
        and (not is_summed or level_id in (select unmatched.level_id from unmatched))
),

judged as (
    select
        *,
        dimension = 'area' and parent is null and not is_total as is_outside,
        has_deaths or is_summed as has_rows,
        parent is not null and breakdown = 1 and not is_undecided and not has_overlap
        and parent_level_id not in (select undivided.level_id from undivided) and (
            is_part or is_leftover or dimension = 'cause'
            or (dimension = 'area' and is_declared_to_add is null and (is_state or parent != 'United States'))
        ) as is_apart,
        is_total or is_outside or (is_named and has_deaths and death_levels = 1) as is_alone
    from levels
),

-- A leftover divides nothing by itself.
separate as (
    select * from judged
    qualify
        is_alone
        or (is_apart and bool_or(is_named and (is_apart or is_alone)) over (partition by dataset_id, dimension, parent))
),

-- A level counts only if all that contain it are separate too.
ancestors as (
    select
        dataset_id,
        dimension,
        level_id,
        unnest(ancestors) as level
    from separate
),

within_others as (select level_id from ancestors anti join separate using (dataset_id, dimension, level)),

parents as (
    select
        dataset_id,
        dimension,
        parent as level
    from separate
    where has_rows and not is_leftover
),

divided as (select level_id from separate semi join parents using (dataset_id, dimension, level))

select
    dataset_id,
    dimension,
    level,
    level_id,
    is_total,
    is_outside
from separate
where
    is_total or (
        level_id not in (select within_others.level_id from within_others)
        and level_id not in (select divided.level_id from divided)
    )
