{#
  Sums along the tree of levels: one dimension after another, and in each from the deepest tier up.
  `source` has block_id, stratum_id, banding and age_from. `parts` is some rows of int_parts.
#}

{# Each dimension and depth at which anything is summed. `which` is a condition on the dimension. Groupings, at depth 0, are last. #}
{% macro roll_up_steps(which, roll_ups) %}
    {% if not is_built(roll_ups) %}{% do return([]) %}{% endif %}
    {% set query %}
        select distinct dimension, depth from {{ roll_ups }} where {{ which }} order by depth = 0, dimension, depth desc
    {% endset %}
    {% do return(run_query(query).rows | list) %}
{% endmacro %}

{# `source` with all its totals. `kind` is deaths or population. `may_hold_totals` is for rows that `levels` knows nothing of. #}
{% macro roll_up(source, kind, which='true', may_hold_totals=false) %}
    {%- set roll_ups = ref('int_roll_ups') -%}
    {%- set steps = roll_up_steps(which, roll_ups) -%}
    {%- set with_totals = {'deaths': with_death_totals, 'population': with_population_totals}[kind] -%}
    with step_0 as not materialized (select * from {{ source }})
    {%- for step in steps %},
    parts_{{ loop.index }} as (
        select * replace (is_published or {{ may_hold_totals }} as is_published) from {{ roll_ups }}
        where dimension = {{ literal(step[0]) }} and depth = {{ step[1] }} and sums_{{ kind }}
    ),
    step_{{ loop.index }} as ({{ with_totals(source if loop.first else 'step_' ~ loop.index0, 'parts_' ~ loop.index) }})
    {%- endfor %}
    select * from step_{{ steps | length }}
{% endmacro %}

{% macro sum_deaths(source, parts) %}
    select
        facts.block_id,
        parts.parent_stratum_id as stratum_id,
        parts.parent_level_id,
        facts.banding,
        facts.age_from,
        case
            when facts.age_from = formula.unknown_age() then true
            {#- A part that has bands and no total for all ages has a NULL there, so only one with no rows is absent. #}
            when parts.absent_is_zero then count(facts.deaths_min) = count(*)
            else count(case when parts.is_required then facts.deaths_min end) = parts.required_parts
        end as is_complete,
        case when is_complete then sum(facts.deaths_min) end as deaths_min,
        case when is_complete then sum(facts.deaths_max) end as deaths_max
    from {{ source }} as facts
    inner join {{ parts }} as parts on facts.stratum_id = parts.stratum_id
    {#- Rates without a population cannot be summed. #}
    where facts.substitute_population is null
    group by 1, 2, 3, 4, 5, parts.required_parts, parts.absent_is_zero
{% endmacro %}

{% macro sum_population(source, parts) %}
    select
        facts.block_id,
        parts.parent_stratum_id as stratum_id,
        parts.parent_level_id,
        facts.banding,
        facts.age_from,
        sum(facts.population) as population,
        sum(facts.population_variance) as population_variance
    from {{ source }} as facts
    inner join {{ parts }} as parts on facts.stratum_id = parts.stratum_id
    group by 1, 2, 3, 4, 5, parts.required_parts
    having count_if(parts.is_required) = parts.required_parts
{% endmacro %}

{# A sum is complete or NULL. A published total beats it, unless the sum is known more exactly and can reach it. #}
{% macro with_death_totals(source, parts) %}
    select * from {{ source }} as facts
    anti join {{ parts }} as parts on facts.stratum_id = parts.parent_stratum_id and parts.is_published
    union all by name
    select * exclude (is_summed) from (
        select
            block_id,
            stratum_id,
            banding,
            age_from,
            sums.block_id is not null and (
                given.deaths_min is null or (
                    sums.deaths_max - sums.deaths_min < given.deaths_max - given.deaths_min and sums.deaths_max >= given.deaths_min
                )
            ) as is_summed,
            if(is_summed, sums.deaths_min, given.deaths_min) as deaths_min,
            if(is_summed, sums.deaths_max, given.deaths_max) as deaths_max,
            if(is_summed, null, given.substitute_population) as substitute_population
        from ({{ sum_deaths(source, parts) }}) as sums
        full join ({{ published_totals(source, parts) }}) as given using (block_id, stratum_id, banding, age_from)
    )
{% endmacro %}

{% macro with_population_totals(source, parts) %}
    select * from {{ source }}
    union all by name
    select * exclude (parent_level_id) from ({{ sum_population(source, parts) }}) as sums
    anti join ({{ published_totals(source, parts) }}) as given using (block_id, stratum_id, banding, age_from)
{% endmacro %}

{% macro published_totals(source, parts) %}
    select * from {{ source }}
    where stratum_id in (select parent_stratum_id from {{ parts }} where is_published)
{% endmacro %}

{#
  `source` (kind, source_id, stratum_id, uncut, is_given) with the totals of one step. A sum cannot be cut where one
  of its parts cannot. A total keeps the bands of its own rows, or else of the finest way to sum it.
#}
{% macro with_uncut_totals(source, summands, dimension, depth) %}
    select kind, source_id, stratum_id, arg_min(uncut, if(is_given, -1, bit_count(uncut))) as uncut, bool_or(is_given) as is_given
    from (
        select * from {{ source }}
        union all
        select facts.kind, facts.source_id, parts.parent_stratum_id, bit_or(facts.uncut), false
        from {{ source }} as facts
        inner join {{ summands }} as parts on facts.stratum_id = parts.stratum_id
        where parts.dimension = {{ literal(dimension) }} and parts.depth = {{ depth }}
            and (facts.kind = 'deaths' or parts.divides_people)
        group by 1, 2, 3, parts.required_parts, parts.absent_is_zero
        having count_if(parts.is_required) = parts.required_parts or (facts.kind = 'deaths' and parts.absent_is_zero)
    )
    group by kind, source_id, stratum_id
{% endmacro %}
