{# The rows of a view that an invariant reads: of a large dataset, only those of all areas and all causes. #}
{% macro is_checked() %}
    {%- set query = 'select dataset from ' ~ fact('groups') ~ ' group by dataset having count(*) > 20000' -%}
    {%- set large = run_query(query).columns[0].values() if execute and flags.WHICH in ('test', 'build') else [] -%}
    {%- if large -%}
        (dataset not in ({% for name in large %}{{ literal(name) }}{{ ', ' if not loop.last }}{% endfor %}) or area = 'All' and cause = 'All')
    {%- else -%}
        true
    {%- endif -%}
{% endmacro %}
