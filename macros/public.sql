{#
  The macros for the user's own models. _public.yml describes them. Each gives a query in brackets.
  They run in the user's project, where lifegap's other macros are found only by the prefix `lifegap.`.
#}

{% macro crude_rate(relation, group_by=[], columns={}, confidence_level=0.95) %}
    {{- lifegap.measure_of('crude_rate', [relation], columns, group_by=group_by, confidence_level=confidence_level) -}}
{% endmacro %}

{% macro adjusted_rate(relation, group_by=[], columns={}, standard='us2000', intervals='fay-feuer', confidence_level=0.95) %}
    {{- lifegap.measure_of(
        'adjusted_rate', [relation], columns,
        group_by=group_by, standard=standard, intervals=intervals, confidence_level=confidence_level) -}}
{% endmacro %}

{% macro smr(relation, reference, group_by=[], columns={}, confidence_level=0.95) %}
    {{- lifegap.measure_of('smr', [relation, reference], columns, group_by=group_by, confidence_level=confidence_level) -}}
{% endmacro %}

{% macro ypll(relation, group_by=[], columns={}, age_limit=75, standard='us2000', confidence_level=0.95) %}
    {{- lifegap.measure_of(
        'ypll', [relation], columns, group_by=group_by, age_limit=age_limit, standard=standard, confidence_level=confidence_level) -}}
{% endmacro %}

{% macro yll(relation, group_by=[], columns={}, standard='us2000', confidence_level=0.95) %}
    {{- lifegap.measure_of('yll', [relation], columns, group_by=group_by, standard=standard, confidence_level=confidence_level) -}}
{% endmacro %}

{% macro life_expectancy(relation, group_by=[], columns={}, confidence_level=0.95) %}
    {{- lifegap.measure_of('life_expectancy', [relation], columns, group_by=group_by, confidence_level=confidence_level) -}}
{% endmacro %}

{% macro ask(measure, group_by=[], filters=[], period=none, ages=none, cause=none, versus=none, standard=none, dataset=none) -%}
    {%- if lifegap.is_package() and not lifegap.users_datasets() -%}
        {%- do exceptions.raise_compiler_error('lifegap.ask() needs a dataset. Name its models in the variable lifegap_datasets.') -%}
    {%- endif -%}
    {%- set filters = filters.items() | map('join', '=') | list if filters is mapping else filters -%}
    (
        select * from {{ lifegap.identifier(ref('lifegap', 'ask').schema) }}.ask({{ lifegap.literal(measure) }}{{ lifegap.named_arguments(
            group_by=group_by, filters=filters, period=period, ages=ages, cause=cause, versus=versus, standard=standard, dataset=dataset) }})
        {#- With no data, every question would be refused. #}
        {%- if flags.EMPTY %} limit 0{% endif %}
    )
{%- endmacro %}
