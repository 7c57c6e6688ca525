-- The hidden counts that give the longest and the shortest life that a published total allows.
{{ config(materialized='ephemeral') }}

with

groups as (select * from {{ ref('int_measured_groups') }} where cause = 'All' and has_hidden),

hints as (select * from {{ ref('int_hidden_counts') }}),

cells as (
    select
        cells.*,
        hints.hint,
        coalesce(hints.hint.likely, cells.deaths_min) as deaths
    from {{ ref('int_measured_cells') }} as cells
    inner join groups on cells.group_id = groups.group_id
    left join hints on cells.whole_span_id = hints.group_id and cells.age_from = hints.age_from
    where cells.whole_span_id in (select narrowed.group_id from hints as narrowed)
),

-- A first table says what one more death would cost in each band.
costs as (
    select
        *,
        deaths_max - deaths_min as room
    from ({{ life_table('cells', 'group_id') }})
    where hint is not null
),

placed as (
    select
        *,
        formula.least_spare(hint, sum(room) over own) - sum(room) over (own order by per_death, age_from) + room
            as left_for_cheapest,
        hint.spare_max - sum(room) over (own order by per_death desc, age_from desc) + room as left_for_dearest
    from costs
    window own as (partition by group_id)
)

select
    group_id,
    age_from,
    deaths as deaths_mid,
    deaths_min + greatest(0, least(room, left_for_cheapest)) as deaths_min,
    deaths_min + greatest(0, least(room, left_for_dearest)) as deaths_max
from placed
