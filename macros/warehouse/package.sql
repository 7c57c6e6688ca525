{# What differs when another dbt project installs lifegap as a package. docs/dbt.md is the manual. #}

{% macro is_package() %}
    {% do return(project_name != 'lifegap') %}
{% endmacro %}

{#
  Replaces dbt's ref() in lifegap's own models, and in no others. dbt's would prefer a model of the user's with the same name.
  It also switches the models off in a project that gives lifegap no dataset, which dbt_project.yml cannot know.
#}
{% macro ref() %}
    {% if not lifegap.is_package() %}{% do return(builtins.ref(*varargs, **kwargs)) %}{% endif %}
    {% if not execute and not lifegap.users_datasets() %}{% do config(enabled=false) %}{% endif %}
    {% do return(builtins.ref('lifegap', varargs[-1])) %}
{% endmacro %}

{# A package's schemas are named after the target's: analytics_lifegap for the marts, analytics_lifegap_bi, and so on. #}
{% macro own_schema(name=none) %}
    {% if lifegap.is_package() %}
        {% do return(target.schema ~ '_lifegap' ~ ('_' ~ name | replace('lifegap_', '') if name else '')) %}
    {% endif %}
    {% do return(name or target.schema) %}
{% endmacro %}

{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- if lifegap.is_package() or custom_schema_name in ('bi', 'lifegap_facts') -%}
        {{ lifegap.own_schema(custom_schema_name) }}
    {%- else -%}
        {{ dbt.generate_schema_name(custom_schema_name, node) | trim }}
    {%- endif -%}
{%- endmacro %}

{# The models are written with the schemas `formula` and `say`. This is `sql` with the names that those have in this target. #}
{% macro in_own_schemas(sql) %}
    {% set found = namespace(sql=sql) %}
    {% for name in ['formula', 'say'] if lifegap.is_package() %}
        {% set use = '(?<![\\w."])' ~ name ~ '(?=[.]\\w+[(]|[.]known_structure)|(?<=schema if not exists )' ~ name %}
        {% set found.sql = modules.re.sub(use, lifegap.identifier(lifegap.own_schema(name)), found.sql) %}
    {% endfor %}
    {% do return(found.sql) %}
{% endmacro %}

{# `dbt show` runs a model's SQL without its materialization. #}
{% macro get_show_sql(compiled_code, sql_header, limit) %}
    {% do return(dbt.get_show_sql(lifegap.in_own_schemas(compiled_code), sql_header, limit)) %}
{% endmacro %}

{# For a test of lifegap itself. In another project, dbt would run it on the user's model of the same name. #}
{% macro only_in_own_project() %}
    {%- if project_name != 'lifegap' %}{{ config(enabled=false) }}{% endif %}
{%- endmacro %}
