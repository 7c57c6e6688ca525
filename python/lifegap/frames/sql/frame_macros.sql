{# The macros by which a model reaches a warehouse's facts. Here they reach the frame's groups, so the models run unchanged. #}

{% macro fact(name) %}fact_{{ name }}{% endmacro %}

{% macro input_table(name) %}select * from input_{{ name }}{% endmacro %}

{# `row` is a group's place in the result. Its labels stay in Python. #}
{% macro dimensions() %}{% do return(['period', 'cause', 'row']) %}{% endmacro %}

{% macro all_groups(condition='true') -%}
    (
        select 'frame' as "label dataset", period as "label period", cause as "label cause", row as "label row", block_id, stratum_id
        from given_groups
        where row is not null
    )
{%- endmacro %}

{% macro with_cells(source, may_spread='true') %}
    select * from {{ source }} as wanted inner join frame_groups using (block_id, stratum_id)
{% endmacro %}

{% macro with_references(source, condition='true') %}
    select own.*, own.stratum_id as own_stratum_id, '' as dimension, '' as reference, links.reference_stratum_id, links.is_nested
    from {{ source }} as own
    inner join given_groups as links on own.block_id = links.block_id and own.stratum_id = links.stratum_id
{% endmacro %}

{# The two sides of a comparison are given in the bands that they share. #}
{% macro beside(source, other, other_block=none) %}select * from {{ source }}{% endmacro %}

{% macro observed_bands(groups) %}select * from given_bands semi join {{ groups }} using (block_id, stratum_id){% endmacro %}

{# A frame's deaths are in their own finest bands already. #}
{% macro with_exact_ages(groups, keys) %}select *, cast(null as struct(age integer, deaths double)[]) as exact_ages from {{ groups }}{% endmacro %}
