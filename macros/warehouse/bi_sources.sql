{# A mart as a stored view names it: without the database, so that the file can be renamed. #}
{% macro stored(name) %}
    {% do return(ref('lifegap', name).include(database=false)) %}
{% endmacro %}

{# Only those of a mart's rows that bi.deaths can need, so that the others are never computed. #}
{% macro of_finest_groups(name) -%}
    {%- set groups = '(select * from ' ~ all_groups() ~ ' semi join ' ~ fact('finest_groups') ~ ' using (block_id, stratum_id))' -%}
    ({{ {'cells': cells_table, 'crude_rates': crude_rates_table, 'group_index': group_index_table}[name](groups) }})
{%- endmacro %}
