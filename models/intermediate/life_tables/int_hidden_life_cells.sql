-- The hidden counts that give the longest and the shortest life that a published total allows.
{{ config(materialized='ephemeral') }}

with

hidden as (select * from {{ ref('fact_hidden_counts') }}),

pairs as (
    select
        groups.group_id,
        hidden.remainder,
        unnest(formula.side_by_side(groups.cells, hidden.likely)) as pair
    from {{ measured_groups() }} as groups
    inner join hidden on groups.whole_span_id = hidden.group_id
    where groups.cause = 'All' and groups.has_hidden
),

cells as (
    select
        group_id,
        remainder,
        pair.own.age_from,
        pair.own.age_to,
        pair.own.deaths_min,
        pair.own.deaths_max,
        pair.own.population,
        pair.theirs.deaths as likely,
        coalesce(pair.theirs.deaths, pair.own.deaths_min) as deaths
    from pairs
),

-- A first table says what one more death would cost in each band.
costs as (
    select
        *,
        deaths_max - deaths_min as room
    from ({{ life_table('cells', 'group_id') }})
    where likely is not null
),

placed as (
    select
        *,
        formula.least_spare(remainder, sum(room) over own) - sum(room) over (own order by per_death, age_from) + room
            as left_for_cheapest,
        remainder.spare_max - sum(room) over (own order by per_death desc, age_from desc) + room as left_for_dearest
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
