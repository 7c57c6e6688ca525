{# Plain dbt: what stg_intake is asked to read, and the seeds that `dbt run` needs. #}

{# The datasets that the project's variables make of its models, each with `models` and its own settings. #}
{% macro users_datasets() %}
    {% set datasets = {} %}
    {% if var('lifegap_deaths', '') %}
        {% do datasets.update({var('lifegap_dataset', var('lifegap_deaths')): {
            'models': [var('lifegap_deaths'), var('lifegap_population', '')] | select | list}}) %}
    {% endif %}
    {% if var('lifegap_datasets', {}) is not mapping %}
        {% do exceptions.raise_compiler_error('lifegap_datasets must give each dataset a name, as in {county: {models: [my_deaths]}}.') %}
    {% endif %}
    {% for name, given in var('lifegap_datasets', {}).items() %}
        {% set entry = dict(given) if given is mapping else {'models': given} %}
        {% if not entry.models or name in datasets %}
            {% do exceptions.raise_compiler_error('In lifegap_datasets, ' ~ name ~ (' has no `models`.' if not entry.models else ' is also the name of lifegap_deaths.')) %}
        {% endif %}
        {% do entry.update({'models': [entry.models] if entry.models is string else entry.models}) %}
        {% do datasets.update({name: entry}) %}
    {% endfor %}
    {% do return(datasets) %}
{% endmacro %}

{% macro intake_request() %}
    {% set relations = {} %}
    {% for name in users_datasets().values() | sum(attribute='models', start=[]) %}
        {% set relation = builtins.ref(project_name, name) %}
        {% if execute and relation.is_cte %}
            {% do exceptions.raise_compiler_error('lifegap cannot read ' ~ name ~ ', which is ephemeral. Make it a view.') %}
        {% endif %}
        {% do relations.update({name: relation | string}) %}
    {% endfor %}
    {% if is_package() and not relations %}{% do config(enabled=false) %}{% endif %}
    {% do return({
        'folder': invocation_args_dict.project_dir | string,
        'is_own_project': not is_package(),
        'is_empty': flags.EMPTY is true,
        'datasets': users_datasets(),
        'relations': relations,
        'dimensions': var('lifegap_dimensions', []),
        'reference': var('lifegap_reference', {}),
        'settings': var('lifegap_settings', {}),
    }) %}
{% endmacro %}

{# The columns of the counts that stg_intake read. #}
{% macro intake_columns() %}
    {% set node = graph.nodes.get('model.lifegap.stg_intake') %}
    {% if not (node and adapter.get_relation(node.database, node.schema, node.alias)) %}{% do return([]) %}{% endif %}
    {% do return(run_query('describe select unnest(counts) from ' ~ node.relation_name).columns[0].values() | list) %}
{% endmacro %}

{# The readers have just run, so what was known before them is out of date. #}
{% macro forget_dimensions() %}
    {%- if execute %}{% do graph.pop('lifegap_further_dimensions', none) %}{% endif %}
{% endmacro %}

{# `lifegap build` keeps no seeds in the warehouse. The examples' are loaded only if it has an example. #}
{% macro load_missing_seeds() %}
    {%- if execute and flags.WHICH in ('run', 'test') %}
        {%- set built = built_examples() %}
        {%- for node in graph.nodes.values() if node.resource_type == 'seed' and node.package_name == 'lifegap' %}
            {%- if 'reference' in node.tags or ('examples' in node.tags and built) %}
    create schema if not exists {{ identifier(node.database) }}.{{ identifier(node.schema) }};
    create or replace table {{ node.relation_name }} as
    from read_csv({{ literal(node.root_path ~ '/' ~ node.original_file_path) }}, header = true, sample_size = -1
                {%- if node.config.column_types %}, types = {
                    {%- for name, type in node.config.column_types.items() %}{{ literal(name) }}: {{ literal(type) }},{% endfor -%}
                }{% endif %});
    comment on table {{ node.relation_name }} is 'A step of lifegap, dropped by the next lifegap build.';
            {%- elif 'data' not in node.fqn and 'examples' not in node.tags %}
                {%- do log(node.original_file_path ~ ' is no dataset. Move it to seeds/data to make it one.', info=true) %}
            {%- endif %}
        {%- endfor %}
    {%- endif %}
{% endmacro %}

{# The datasets in the warehouse that were read from no file. Asked once, before any table is replaced. #}
{% macro built_examples() %}
    {% if not execute %}{% do return([]) %}{% endif %}
    {% if 'lifegap_built_examples' not in graph %}
        {% set found = run_query(
            "select table_name from duckdb_columns() where database_name = current_database() and schema_name = 'main'"
            ~ " and table_name = 'datasets' and column_name = 'standards'") %}
        {% if found.rows %}
            {% set found = run_query('select dataset from main.datasets except select dataset from main.sources where sha256 is not null') %}
        {% endif %}
        {% do graph.update({'lifegap_built_examples': found.columns[0].values() | list}) %}
    {% endif %}
    {% do return(graph['lifegap_built_examples']) %}
{% endmacro %}

{# Prints a test's rows, since dbt itself only counts them. #}
{% macro said(query) %}
    {%- if execute and flags.WHICH in ('test', 'build') %}
        {%- for row in run_query(query) %}{% do log(row[0], info=true) %}{% endfor %}
    {%- endif %}
    {{- query }}
{% endmacro %}
