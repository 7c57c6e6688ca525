{# Ends a query that has rows only for datasets with this analysis. With none, DuckDB is spared the planning of it. #}
{% macro empty_unless_run(analysis) %}
    {%- set analyses = ref('int_analyses') -%}
    {%- if is_built(analyses) and not run_query('from ' ~ analyses ~ ' where runs and analysis = ' ~ literal(analysis)).rows %}
    where false
    {%- endif %}
{% endmacro %}
