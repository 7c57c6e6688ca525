{#
  A view carries each group's labels from its first step to its last, and groups by them, so that a filter on a label
  reaches the scan of the facts. On the way they are named "label area" and so on, clear of any other column's name.
#}

{% macro label(name) -%}
    {{ identifier('label ' ~ name) }}
{%- endmacro %}

{% macro labels(but=[]) -%}
    {% for name in ['dataset'] + dimensions() if name not in but %}{{ label(name) }}{{ ', ' if not loop.last }}{% endfor %}
{%- endmacro %}

{# The labels under the names that the marts show. `instead` may give the SQL of some. #}
{% macro shown_labels(instead={}) -%}
    {% for name in ['dataset'] + dimensions() -%}
        {{ instead.get(name, label(name)) }} as {{ identifier(name) }}{{ ', ' if not loop.last }}
    {%- endfor %}
{%- endmacro %}

{# The labels of the rows `blocks` of fact_blocks and `strata` of fact_strata. #}
{% macro labels_of(blocks='blocks', strata='strata') -%}
    {% for name in ['dataset'] + dimensions() -%}
        {% if name in ('dataset', 'period', 'cause') %}{{ blocks }}.{{ name }}
        {%- elif name == 'age_group' %}coalesce({{ blocks }}.age_group, {{ strata }}.{{ label(name) }})
        {%- else %}{{ strata }}.{{ label(name) }}{% endif %} as {{ label(name) }}{{ ', ' if not loop.last }}
    {%- endfor %}
{%- endmacro %}

{# The labels that all the groups of one place share. #}
{% macro labels_of_place() -%}
    {% for name in ['dataset'] + dimensions() if name in ('dataset', 'period', 'area', 'cause', 'age_group') -%}
        {{ label(name) }}{{ ', ' if not loop.last }}
    {%- endfor %}
{%- endmacro %}

{#
  Where every view starts: the labels, block_id and stratum_id of each group. `condition` and `columns` may name
  `blocks`, `strata` and `listed`, which is the group's row of fact_groups.
#}
{% macro all_groups(condition='true', columns='') -%}
    (
        select {{ labels_of() }}, blocks.block_id, listed.stratum_id{{ ', ' ~ columns if columns }}
        from {{ fact('groups') }} as listed
        inner join {{ fact('blocks') }} as blocks on listed.block_id = blocks.whole_block_id
        inner join {{ fact('strata') }} as strata on listed.stratum_id = strata.stratum_id
        where not strata.is_internal and {{ condition }}
    )
{%- endmacro %}

{# A figure as a mart's columns: NAME, NAME_ci_lower, NAME_ci_upper, NAME_min and NAME_max. #}
{% macro figure_columns(figure, name) -%}
    {% for field, ending in [('estimate', ''), ('ci_lower', '_ci_lower'), ('ci_upper', '_ci_upper'), ('low', '_min'), ('high', '_max')] -%}
        {{ figure }}.{{ field }} as {{ name }}{{ ending }}{{ ', ' if not loop.last }}
    {%- endfor %}
{%- endmacro %}

{# The rows of `counts`, which have the list stratum_labels, each with the id of its stratum. #}
{% macro with_stratum_ids(counts) %}
    select counts.*, strata.stratum_id
    from {{ counts }} as counts
    inner join {{ ref('int_input_strata') }} as given on counts.dataset = given.dataset and counts.stratum_labels = given.stratum_labels
    inner join {{ ref('int_strata') }} as strata on given.level_ids = strata.level_ids
{% endmacro %}
