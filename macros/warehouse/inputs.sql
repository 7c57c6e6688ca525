{#
  The input contract. Each input is the union of three origins: the tables that `lifegap build` read, the rows that stg_intake
  read for plain dbt, and the example seeds. A dataset comes from one of them alone. A column that an origin lacks is NULL.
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
            'births': 'double', 'neonatal_deaths': 'double', 'postneonatal_deaths': 'double', 'age_share': 'double',
            'death codes': 'struct(code varchar, mentions varchar[], is_pending boolean, deaths integer)[]',
            'death ages': 'struct(age integer, deaths double)[]'},
        'datasets': stored_setting_types(),
        'levels': {
            'dimension': 'varchar', 'level': 'varchar', 'role': 'varchar', 'position': 'integer',
            'parent': 'varchar', 'adds_to_parent': 'boolean', 'is_leftover': 'boolean', 'code': 'varchar',
            'breakdown': 'integer', 'decided_by': 'varchar'},
        'periods': {
            'period': 'varchar', 'years': 'double', 'starts_on': 'date', 'ends_on': 'date', 'is_partial': 'boolean',
            'is_cut': 'boolean', 'is_from_months': 'boolean', 'has_doubtful_population': 'boolean'},
        'causes': {
            'cause': 'varchar', 'is_exclusive': 'boolean', 'is_rankable': 'boolean',
            'age_from': 'integer', 'age_to': 'integer', 'ranked_in': 'varchar', 'overlaps_rivals': 'boolean',
            'definition': 'varchar', 'codes': 'varchar', 'code_parent': 'varchar', 'has_unlisted_codes': 'boolean',
            'is_pending': 'boolean', 'half_of': 'varchar'},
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
        'snapshots': {
            'kind': 'varchar', 'as_of': 'date', 'month': 'date', 'sha256': 'varchar', 'cause': 'varchar',
            'deaths': 'double'},
    }[name]) %}
{% endmacro %}

{% macro example_seeds(name) %}
    {% do return([] if is_package() else {
        'counts': ['example_papers', 'synthetic_groups', 'synthetic_years', 'synthetic_censored'],
        'datasets': ['example_datasets'],
        'schedules': ['example_schedules'],
        'sources': ['example_sources'],
    }.get(name, [])) %}
{% endmacro %}

{% macro input_table(name) %}
    {%- set columns = input_columns(name) -%}
    {%- set raw = source('lifegap_raw', name) if not is_package() -%}
    {%- set raw_datasets = source('lifegap_raw', 'datasets') if not is_package() -%}
    {%- set intake = ref('stg_intake') if target.name != 'lifegap_staged' -%}
    {%- set has_raw = name in raw_tables() -%}
    {%- set read_by_dbt = '(select datasets.dataset from ' ~ intake ~ ' where datasets is not null)' if intake -%}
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
        {%- if name == 'counts' %}{% for column in further_dimensions() %}, null as {{ identifier(column) }}{% endfor %}{% endif %}
        where false
        {%- if has_raw %}
        union all by name
        select * from {{ raw }}{% if intake %} where dataset not in {{ read_by_dbt }}{% endif %}
        {%- endif %}
        {%- if intake %}
        union all by name
        select unnest({{ name }}) from {{ intake }} where {{ name }} is not null
        {%- endif %}
        {#- `lifegap build FILE` does not load the examples. #}
        {%- for seed in example_seeds(name) %}
            {%- set example = ref(seed) %}
            {%- if is_built(example) or (intake and built_examples() and flags.WHICH in ('run', 'test')) %}
        union all by name
        select * from {{ example }} where true
                {%- if has_raw %} and dataset not in (select dataset from {{ raw_datasets }}){% endif %}
                {#- Beside the project's own data, only the examples that the warehouse has already. #}
                {%- if intake %} and dataset not in {{ read_by_dbt }} and (
            not exists {{ read_by_dbt }}
            {%- for name in built_examples() %} or dataset = {{ literal(name) }}{% endfor %})
                {%- endif %}
            {%- endif %}
        {%- endfor %}
    )
{%- endmacro %}

{# The columns of the counts that `lifegap build` read. A project that uses lifegap as a package has only its own models. #}
{% macro raw_columns() %}
    {% if not execute or lifegap.is_package() %}{% do return([]) %}{% endif %}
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
