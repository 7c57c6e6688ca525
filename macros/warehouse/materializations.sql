{#
  dbt's own materializations keep a backup, rename it, and search the catalogue for each description. That takes longer than
  most of these models do, and DuckDB replaces a table within a transaction anyway.
#}

{% materialization lifegap_table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {%- set relation = lifegap.make_way_for('table') -%}
    {%- call statement('main', language=model.language) -%}
        {%- if model.language == 'python' -%}
            {{ py_write_table(false, relation, compiled_code) | replace('create table', 'create or replace table') }}
        {%- else -%}
            create or replace table {{ relation }} as {{ lifegap.checked_query(compiled_code) }}
        {%- endif -%}
    {%- endcall -%}
    {{ return(lifegap.finish(relation)) }}
{% endmaterialization %}

{# A view, unless some dataset's setting `store` names it. #}
{% materialization lifegap_view, adapter='duckdb' %}
    {%- set stored = run_query('select unnest(store) from ' ~ lifegap.fact('datasets')).columns[0].values() -%}
    {%- set relation = lifegap.make_way_for('table' if model.name in stored else 'view') -%}
    {%- set query = lifegap.checked_query(compiled_code) -%}
    {%- set query = lifegap.sealed(query, model.columns) if 'marts' in model.fqn else query -%}
    {#- In a view of a database named `own`, DuckDB would store own.rate.low as rate.low, which may be another figure. #}
    {%- set query = modules.re.sub('(?i)(?<![\\w.])(' ~ modules.re.escape(relation.database) ~ '[.]\\w+)(?=[.])', '(\\1)', query) -%}
    {%- call statement('main') %}create or replace {{ relation.type }} {{ relation }} as {{ query }}{% endcall -%}
    {{ return(lifegap.finish(relation)) }}
{% endmaterialization %}

{# A model whose SQL stores a function or a type, and no table. #}
{% materialization lifegap_statements, adapter='duckdb' %}
    {%- call statement('main') %}{{ lifegap.in_own_schemas(compiled_code) }}{% endcall -%}
    {%- do adapter.commit() -%}
    {{ return({'relations': []}) }}
{% endmaterialization %}

{# A model's query as this target runs it. One with a contract must have the columns and types that it declares. #}
{% macro checked_query(compiled_code) %}
    {%- set query = lifegap.in_own_schemas(compiled_code) -%}
    {%- if config.get('contract').enforced %}{% do get_assert_columns_equivalent(query) %}{% endif -%}
    {%- do return(query) -%}
{% endmacro %}

{#
  The same rows, of which only the labels can be filtered before they are computed. Under an aggregate or a filter on a figure,
  such as avg(rate), DuckDB 2.0 would write all the steps into one expression, and run out of memory. It stops at an unnest().
#}
{% macro sealed(query, columns) %}
    {%- set keys = ['dataset'] + lifegap.dimensions() + ['standard', 'dimension', 'benchmark_cause'] | select('in', columns) | list -%}
    select "its figures".* replace ({% for name in keys %}{{ lifegap.identifier(name) }} as {{ lifegap.identifier(name) }}{{ ', ' if not loop.last }}{% endfor %})
    from (
        select {% for name in keys %}{{ lifegap.identifier(name) }}, {% endfor %}unnest(["its row"]) as "its figures"
        from ({{ query }}
        ) as "its row"
    )
{% endmacro %}

{% macro make_way_for(type) %}
    {%- set old = load_cached_relation(this) -%}
    {%- if old and old.type != type %}{% do adapter.drop_relation(old) %}{% endif -%}
    {%- do run_hooks(pre_hooks) -%}
    {%- do return(this.incorporate(type=type)) -%}
{% endmacro %}

{% macro finish(relation) %}
    {%- set descriptions = lifegap.descriptions(relation) | trim -%}
    {%- if descriptions %}{% call statement('describe') %}{{ descriptions }}{% endcall %}{% endif -%}
    {%- do run_hooks(post_hooks) -%}
    {%- do adapter.commit() -%}
    {%- do return({'relations': [relation]}) -%}
{% endmacro %}

{% macro descriptions(relation) %}
    {%- if config.persist_relation_docs() %}
    comment on {{ relation.type }} {{ relation }} is {{ lifegap.literal(model.description) }};
    {%- elif 'step' in model.tags %}{{ lifegap.mark_as_step() }}
    {%- endif %}
    {%- if config.persist_column_docs() %}
        {%- for name, column in model.columns.items() %}
    comment on column {{ relation }}.{{ lifegap.identifier(name) }} is {{ lifegap.literal(column.description) }};
        {%- endfor %}
        {#- The YAML cannot describe columns that come with the data. A mart with the column `sex` has them all. #}
        {%- for prefix, text in [
            ('', 'A further dimension from the data, or All.'), ('other_', 'A further dimension from the data, or All.'),
            ('is_total_', 'Whether the row is of its total.'),
        ] if prefix ~ 'sex' in model.columns %}
            {%- for dimension in lifegap.further_dimensions() %}
    comment on column {{ relation }}.{{ lifegap.identifier(prefix ~ dimension) }} is {{ lifegap.literal(text) }};
            {%- endfor %}
        {%- endfor %}
    {%- endif %}
{% endmacro %}

{# A bare `dbt build` leaves its steps in the file. `lifegap build` drops those with this comment, and no others. #}
{% macro mark_as_step() %}
    {%- if target.name != 'lifegap_staged' and not lifegap.is_package() %}
    comment on table {{ this }} is 'A step of lifegap, dropped by the next lifegap build.'
    {%- endif %}
{% endmacro %}
