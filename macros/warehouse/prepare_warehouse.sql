{# lifegap's one hook. It stores what the selected models will call, and does nothing in a run that needs nothing of lifegap. #}
{% macro prepare_warehouse() %}
    {%- if execute %}
        {%- set selected = selected_nodes() %}
        {%- set builds_models = selected | selectattr('package_name', 'eq', 'lifegap') | selectattr('resource_type', 'eq', 'model') | list %}
        {%- if not is_package() %}
    {{ claim_warehouse() }}
        {%- endif %}
        {%- if builds_models or not is_package() %}
    {{ in_own_schemas(store_formulas()) }}
        {%- endif %}
    {{ store_analyst_functions(selected, builds_models) }}
    {%- endif %}
{% endmacro %}

{# The nodes whose SQL this run executes. That includes the ephemeral models that they read, and the model of a unit test. #}
{% macro selected_nodes() %}
    {% set ids = [] %}
    {% for id in selected_resources %}
        {% set kind, package, name = id.split('.')[:3] %}
        {% do ids.append('model.' ~ package ~ '.' ~ name if kind == 'unit_test' else id) %}
    {% endfor %}
    {% set found = [] %}
    {#- The list grows as it is read. #}
    {% for id in ids if id in graph.nodes %}
        {% do found.append(graph.nodes[id]) %}
        {% set parents = graph.nodes[id].depends_on.get('nodes', []) | select('in', graph.nodes) %}
        {% for parent in parents if graph.nodes[parent].config.materialized == 'ephemeral' and parent not in ids %}{% do ids.append(parent) %}{% endfor %}
    {% endfor %}
    {% do return(found) %}
{% endmacro %}

{# Marks the file as a lifegap warehouse, unless it is a newer lifegap's or has tables of the user's that dbt would replace. #}
{% macro claim_warehouse() %}
    {%- set format_version = 3 %}
    create schema if not exists lifegap_meta;
    create table if not exists lifegap_meta.warehouse as select {{ format_version }} as format_version;
    select error('This warehouse was written by a newer lifegap. Upgrade lifegap.')
    from lifegap_meta.warehouse where format_version > {{ format_version }};
    {%- if target.name != 'lifegap_staged' %}
    {{ refuse_to_replace_the_users_tables() }}
    {%- do built_examples() %}
    {{ forget_earlier_formats(format_version) }}
    {{ load_missing_seeds() }}
    {%- endif %}
{% endmacro %}

{#
  A run computes every dataset again, which is all that format 2 needs. But that stored what plain dbt had read among what
  `lifegap build` had, where it would now outlast its file.
#}
{% macro forget_earlier_formats(format_version) %}
    {%- if flags.WHICH in ('run', 'build') %}
    update lifegap_meta.warehouse set format_version = {{ format_version }} where format_version = 2;
        {%- if 'recipes' in raw_tables() and 'is_of_dbt' in run_query('describe lifegap_raw.recipes').columns[0].values() %}
            {%- for name in raw_tables() | reject('eq', 'recipes') | list + ['recipes'] %}
    delete from lifegap_raw.{{ name }} where dataset in (select dataset from lifegap_raw.recipes where is_of_dbt);
            {%- endfor %}
        {%- endif %}
    {%- endif %}
{% endmacro %}

{# A table of a mart's name is lifegap's if it describes its column `dataset` as lifegap does. #}
{% macro refuse_to_replace_the_users_tables() %}
    {%- for node in graph.nodes.values() if node.fqn[:2] == ['lifegap', 'marts'] and node.resource_type == 'model' %}
    select error('The table {{ node.alias }} is not lifegap''s, and dbt would replace it. Rename it, or use `lifegap build`.')
    from duckdb_columns()
    where database_name = current_database() and schema_name = 'main' and lower(table_name) = '{{ node.alias }}'
    having count(*) > 0 and not bool_or(comment is not distinct from {{ literal(node.columns.dataset.description) }});
    {%- endfor %}
    {%- for node in graph.nodes.values() if node.fqn[:2] == ['lifegap', 'bi'] and node.resource_type == 'model' %}
    select error('bi.{{ node.alias }} is not lifegap''s, and dbt would replace it. Rename it, or use `lifegap build`.')
    from information_schema.tables
    where table_catalog = current_database() and lower(table_schema) = 'bi' and lower(table_name) = '{{ node.alias }}'
        and not contains(coalesce(table_comment, ''), 'Made by lifegap.');
    {%- endfor %}
{% endmacro %}
