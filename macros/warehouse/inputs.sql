{#
  The input contract. Each input is the union of three origins: the tables that the
  readers wrote, the example seeds, and the ready-made models of a project that uses lifegap as
  a package. A column that an origin lacks is NULL.
#}

{% macro input_columns(name) %}
    {% do return({
        'counts': {
            'period': 'varchar', 'area': 'varchar', 'sex': 'varchar', 'race_ethnicity': 'varchar',
            'education': 'varchar', 'marital_status': 'varchar', 'cause': 'varchar',
            'age_from': 'integer', 'age_to': 'integer', 'deaths': 'double', 'deaths_min': 'double',
            'deaths_max': 'double', 'rate': 'double', 'population': 'double', 'population_se': 'double',
            'deaths_read': 'double', 'published_rate_min': 'double', 'published_rate_max': 'double',
            'published_adjusted_rate_min': 'double', 'published_adjusted_rate_max': 'double',
            'published_percent_min': 'double', 'published_percent_max': 'double',
            'published_se': 'double', 'published_ci_lower': 'double', 'published_ci_upper': 'double',
            'births': 'double', 'neonatal_deaths': 'double', 'postneonatal_deaths': 'double', 'age_share': 'double'},
        'datasets': stored_setting_types(),
        'levels': {
            'dimension': 'varchar', 'level': 'varchar', 'role': 'varchar', 'position': 'integer',
            'parent': 'varchar', 'adds_to_parent': 'boolean', 'is_leftover': 'boolean', 'code': 'varchar',
            'breakdown': 'integer', 'decided_by': 'varchar'},
        'periods': {
            'period': 'varchar', 'years': 'double', 'starts_on': 'date', 'ends_on': 'date', 'is_partial': 'boolean',
            'is_cut': 'boolean', 'has_doubtful_population': 'boolean'},
        'causes': {
            'cause': 'varchar', 'is_exclusive': 'boolean', 'is_rankable': 'boolean',
            'age_from': 'integer', 'age_to': 'integer', 'ranked_in': 'varchar', 'overlaps_rivals': 'boolean',
            'most_dimensions': 'double'},
        'schedules': {
            'kind': 'varchar', 'name': 'varchar', 'period': 'varchar', 'sex': 'varchar',
            'race_ethnicity': 'varchar', 'cause': 'varchar', 'age_from': 'integer', 'age_to': 'integer',
            'value': 'double', 'population': 'double', 'area': 'varchar'},
        'sources': {
            'file': 'varchar', 'format': 'varchar', 'sha256': 'varchar', 'row_count': 'bigint',
            'filters': 'varchar', 'citation': 'varchar'},
        'checks': {
            'check_name': 'varchar', 'subject': 'varchar', 'compared': 'double', 'agreed': 'double',
            'worst_difference': 'double', 'message': 'varchar', 'detail': 'varchar', 'remedy': 'varchar'},
        'issues': {'severity': 'varchar', 'code': 'varchar', 'message': 'varchar', 'remedy': 'varchar'},
    }[name]) %}
{% endmacro %}

{% macro example_seeds(name) %}
    {% do return([] if var('lifegap_deaths', '') else {
        'counts': ['example_papers', 'synthetic_groups', 'synthetic_years', 'synthetic_censored'],
        'datasets': ['example_datasets'],
        'schedules': ['example_schedules'],
        'sources': ['example_sources'],
    }.get(name, [])) %}
{% endmacro %}

{% macro input_table(name) %}
    {%- set columns = input_columns(name) -%}
    {%- set raw = source('lifegap_raw', name) -%}
    {%- set raw_datasets = source('lifegap_raw', 'datasets') -%}
    {%- set intake = ref('stg_intake') if target.name != 'lifegap_staged' -%}
    {%- set has_raw = name in raw_tables() -%}
    select
        cast(dataset as varchar) as dataset
        {%- for column, type in columns.items() %},
        cast("{{ column }}" as {{ type }}) as "{{ column }}"
        {%- endfor %}
        {%- if name == 'counts' %}{% for column in further_dimensions() %},
        cast({{ identifier(column) }} as varchar) as {{ identifier(column) }}
        {%- endfor %}{% endif %}
    from (
        select null as dataset{% for column in columns %}, null as "{{ column }}"{% endfor %}
        {%- if name == 'counts' %}, null as age_group{% endif %}
        where false
        {%- if has_raw %}
        union all by name
        select * from {{ raw }}
        {%- endif %}
        {#- `lifegap build FILE` does not load the examples. #}
        {%- for seed in example_seeds(name) %}
            {%- set example = ref(seed) %}
            {%- if is_built(example) or (intake and built_examples() and flags.WHICH in ('run', 'test')) %}
        union all by name
        select * from {{ example }} where true
                {%- if has_raw %} and dataset not in (select dataset from {{ raw_datasets }}){% endif %}
                {#- Beside the project's own data, only the examples that the warehouse has already. #}
                {%- if intake %} and (
            not (select has_datasets from {{ intake }})
            {%- for name in built_examples() %} or dataset = {{ literal(name) }}{% endfor %})
                {%- endif %}
            {%- endif %}
        {%- endfor %}
        {%- for model in users_models() %}{% do ref(model) %}{% endfor %}
        {%- if is_ready_made() %}{{ package_input(name) }}{% endif %}
    )
{%- endmacro %}

{% macro package_input(name) %}
    {%- set dataset = literal(var('lifegap_dataset', var('lifegap_deaths'))) ~ ' as dataset' -%}
    {%- if name == 'counts' %}
        union all by name
        select {{ dataset }}, columns(lambda c: c != 'dataset') from {{ ref(var('lifegap_deaths')) }}
        {%- if var('lifegap_population', '') %}
        union all by name
        select {{ dataset }}, columns(lambda c: c != 'dataset') from {{ ref(var('lifegap_population')) }}
        {%- endif %}
    {%- elif name == 'datasets' %}
        union all by name
        select {{ dataset }}
        {%- for setting, value in var('lifegap_settings', {}).items() %}
            {%- if setting not in input_columns('datasets') %}
                {%- do exceptions.raise_compiler_error('lifegap_settings has no setting named ' ~ setting) %}
            {%- endif %},
            {{ literal(value | join('|') if value is iterable and value is not string else value) }} as "{{ setting }}"
        {%- endfor %}
    {%- elif name == 'levels' %}
        {%- for dimension, level in var('lifegap_reference', {}).items() %}
        union all by name
        select {{ dataset }}, {{ literal(dimension) }} as dimension, {{ literal(level) }} as "level", 'reference' as "role"
        {%- endfor %}
    {%- endif %}
{%- endmacro %}

{# The columns of the readers' counts table, asked for once a run: every model needs them. #}
{% macro raw_columns() %}
    {% if not execute %}{% do return([]) %}{% endif %}
    {% if 'lifegap_raw_columns' not in graph %}
        {% set found = run_query(
            "select column_name from duckdb_columns() where database_name = current_database()"
            ~ " and schema_name = 'lifegap_raw' and table_name = 'counts' order by column_index") %}
        {% do graph.update({'lifegap_raw_columns': found.columns[0].values() | list}) %}
    {% endif %}
    {% do return(graph['lifegap_raw_columns']) %}
{% endmacro %}

{# A warehouse of an older format lacks some. #}
{% macro raw_tables() %}
    {% if not raw_columns() %}{% do return([]) %}{% endif %}
    {% if 'lifegap_raw_tables' not in graph %}
        {% set found = run_query(
            "select table_name from duckdb_tables() where database_name = current_database()"
            ~ " and schema_name = 'lifegap_raw'") %}
        {% do graph.update({'lifegap_raw_tables': found.columns[0].values() | list}) %}
    {% endif %}
    {% do return(graph['lifegap_raw_tables']) %}
{% endmacro %}

{% macro is_built(relation) %}
    {% do return(execute and load_relation(relation) is not none) %}
{% endmacro %}

{# The first column of a query on an upstream model, to leave needless steps out of the SQL. #}
{% macro ask(upstream, query) %}
    {% do return(run_query(query).columns[0].values() | list if is_built(upstream) else []) %}
{% endmacro %}
