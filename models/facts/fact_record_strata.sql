-- Each stratum that death records name, with each stratum that contains it, itself included.
with

levels as (select * from {{ ref('int_levels') }}),

strata as (select * from {{ ref('int_strata') }}),

named as (
    select
        dataset,
        stratum_id
    from {{ ref('fact_death_codes') }}
    union
    select
        dataset,
        stratum_id
    from {{ ref('fact_death_ages') }}
),

lineages as (
    select
        own.level_id,
        outer_levels.level_id as outer_level_id
    from (select
        *,
        unnest(list_prepend(level, ancestors)) as outer_level
    from levels) as own
    inner join levels as outer_levels
        on own.total_level_id = outer_levels.total_level_id and own.outer_level = outer_levels.level
),

pairs as (
    select
        named.dataset,
        named.stratum_id,
        [
            {% for name in stratum_dimensions() -%}
                along_{{ loop.index }}.outer_level_id{{ ',' if not loop.last }}
            {% endfor -%}
        ] as level_ids
    from named
    inner join strata on named.stratum_id = strata.stratum_id
    {% for name in stratum_dimensions() -%}
        inner join
            lineages as along_{{ loop.index }}
            on strata.level_ids[{{ loop.index }}] = along_{{ loop.index }}.level_id
    {% endfor %}
)

select
    pairs.dataset,
    pairs.stratum_id,
    strata.stratum_id as outer_stratum_id
from pairs
inner join strata on pairs.level_ids = strata.level_ids
