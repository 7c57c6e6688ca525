{# A call of a stored function on some relations. `columns` says what stands for deaths, population, age_from or age_to. #}
{% macro measure_of(function, relations, columns) -%}
    {#- By this tag the hook knows to store the functions before the model runs. -#}
    {%- do config(tags=['calls_lifegap']) if not execute -%}
    {%- set known = ['age_from', 'age_to', 'deaths', 'deaths_min', 'deaths_max', 'population', 'population_se'] -%}
    {%- for name in columns if name not in known -%}
        {%- do exceptions.raise_compiler_error('In lifegap.' ~ function ~ '(), `columns` cannot set ' ~ name ~ '. It can set ' ~ known | join(', ') ~ '.') -%}
    {%- endfor -%}
    (
        with
        {%- for relation in relations %}
        lifegap_input_{{ loop.index }} as (
            select
                {%- if columns %}
                columns(lambda name: not list_contains({{ lifegap.value_of(columns | list) }}, lower(name)))
                    {%- for name, expression in columns.items() %},
                {{ expression }} as {{ lifegap.identifier(name) }}
                    {%- endfor %}
                {%- else %} *{% endif %}
            from {{ relation }}
        ){{ ',' if not loop.last }}
        {%- endfor %}
        select * from {{ lifegap.identifier(lifegap.own_schema()) }}.{{ function }}(
            {%- for relation in relations %}lifegap_input_{{ loop.index }}{{ ', ' if not loop.last }}{% endfor -%}
            {{ lifegap.named_arguments(**kwargs) }})
    )
{%- endmacro %}

{# Each argument that is not None, after a comma. One name may stand for a list of one. #}
{% macro named_arguments() -%}
    {%- for name, value in kwargs.items() if value is not none and value != [] -%}
        , {{ name }} := {{ lifegap.value_of([value] if name in ('group_by', 'filters') and value is string else value) }}
    {%- endfor -%}
{%- endmacro %}

{% macro value_of(value) -%}
    {%- if value is number -%}
        {{ value }}
    {%- elif value is string -%}
        {{ lifegap.literal(value) }}
    {%- else -%}
        [{% for each in value %}{{ lifegap.literal(each) }}{{ ', ' if not loop.last }}{% endfor %}]
    {%- endif -%}
{%- endmacro %}
