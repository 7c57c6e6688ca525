{#
  The one place that names the dimensions. A group is a block (a dataset, period, cause and any age group) and a stratum (a level of
  each dimension that divides people).
#}

{# Those of the warehouse that `lifegap build` will add to come first, so that its views keep their columns. #}
{% macro further_dimensions() %}
    {% if not execute %}{% do return([]) %}{% endif %}
    {% if 'lifegap_further_dimensions' not in graph %}
        {% set found = var('lifegap_kept_dimensions', []) + lifegap.raw_columns() + lifegap.intake_columns() %}
        {% do graph.update({'lifegap_further_dimensions':
            found | reject('in', lifegap.input_columns('counts')) | reject('eq', 'dataset') | unique | list}) %}
    {% endif %}
    {% do return(graph['lifegap_further_dimensions']) %}
{% endmacro %}

{% macro social_dimensions() %}
    {% do return(['sex', 'race_ethnicity', 'education', 'marital_status'] + further_dimensions()) %}
{% endmacro %}

{% macro stratum_dimensions() %}
    {% do return(['area'] + social_dimensions()) %}
{% endmacro %}

{# In the order that the marts show them. #}
{% macro dimensions() %}
    {% set further = further_dimensions() %}
    {% do return(['period'] + stratum_dimensions() | reject('in', further) | list + ['cause'] + further) %}
{% endmacro %}

{# The names of a stratum's dimensions, and a row's labels in them, as lists in the same order. #}
{% macro stratum_dimension_list() -%}
    [{% for name in stratum_dimensions() %}{{ literal(name) }}{{ ', ' if not loop.last }}{% endfor %}]
{%- endmacro %}

{% macro stratum_label_list() -%}
    [{% for name in stratum_dimensions() %}{{ identifier(name) }}{{ ', ' if not loop.last }}{% endfor %}]
{%- endmacro %}

{# The names of a group's columns. #}
{% macro group_columns() -%}
    dataset{% for name in dimensions() %}, {{ identifier(name) }}{% endfor %}
{%- endmacro %}

{# A group's columns, from a row that has its block's labels and the list of its stratum's. #}
{% macro group_columns_from(block, stratum_labels) -%}
    {%- set listed = stratum_dimensions() -%}
    {{ block }}.dataset
    {%- for name in dimensions() %}, {% if name == 'age_group' -%}
        coalesce({{ block }}.age_group, {{ stratum_labels }}[{{ listed.index(name) + 1 }}]) as age_group
    {%- elif name in listed -%}
        {{ stratum_labels }}[{{ listed.index(name) + 1 }}] as {{ identifier(name) }}
    {%- else %}{{ block }}.{{ name }}{% endif %}{% endfor %}
{%- endmacro %}

{# A row's stratum_label_list(), in which the parts of Unknown that only the bounds use are not kept apart. #}
{% macro named_stratum_labels() -%}
    [if(ends_with(each, ' with origin not stated'), 'Unknown', each) for each in {{ stratum_label_list() }}]
{%- endmacro %}
