-- The ages at which each stratum's deaths, and its population, cannot be cut: those of its rows, or else of its parts.
with

given as (select * from {{ ref('int_given_ages') }}),

step_0 as (
    select
        kind,
        source_id,
        stratum_id,
        uncut,
        true as is_given
    from given
)

{% set steps = roll_up_steps('true', ref('int_summands')) -%}
{% for step in steps -%}
    , step_{{ loop.index }} as ({{ with_uncut_totals('step_' ~ loop.index0, ref('int_summands'), step[0], step[1]) }})
{% endfor -%}

select * from step_{{ steps | length }}
