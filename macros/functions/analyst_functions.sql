{#
  Table functions for analysts, stored in the warehouse. They apply the models' formulas to any
  table with age_from, age_to, deaths and population. docs/sql.md is their manual.
  DuckDB 1.x must be able to run them, so they use neither if() nor *columns(); nor JSON, which R's client lacks.
#}

{% macro store_analyst_functions(results) %}
    {%- set seed = ref('standard_populations') -%}
    {%- set marts = {
        'levels': ref('lifegap', 'levels'), 'periods': ref('lifegap', 'periods'),
        'withheld_life_tables': ref('lifegap', 'fact_withheld_life_tables'),
    } -%}
    {%- set tables = {} -%}
    {%- do lifegap.depend_on_every_fact() -%}
    {%- do ref('lifegap', 'smoothed_rates') -%}
    {%- do ref('lifegap', 'smoothed_life_expectancy') -%}
    {%- do ref('lifegap', 'predicted_deaths') -%}
    {%- for name, mart in marts.items() if is_built(mart) -%}
        {%- do tables.update({name: mart.include(database=false, schema=mart.schema != 'main')}) -%}
    {%- endfor -%}
    {#- Where the first hook refused the warehouse, every model was skipped. #}
    {%- set has_run = results | selectattr('node.resource_type', 'eq', 'model') | selectattr('status', 'eq', 'success') | list -%}
    {%- if has_run and is_built(seed) and tables | length == marts | length and flags.WHICH in ('build', 'run') %}
    {%- set formulas = formulas_by_name() -%}
    {%- set standard = standard_bands(seed) %}
    {{ store_known_structure(tables) }}
    {{ store_ask() }}
    {{ inline_formulas('create or replace macro standard_population(name) as table ' ~ standard, formulas) }};
    {%- set chosen = inline_formulas(standard, formulas, {'name': 'standard'}) %}
    {{ inline_formulas(define_adjusted_rate(chosen) ~ define_smr() ~ define_ypll(chosen) ~ define_life_expectancy(), formulas) }}
    comment on macro table standard_population is 'A built-in standard population by age. An age_to of 999 is open.';
    comment on macro table adjusted_rate is 'Directly age-adjusted rate per 100,000 of a table, pooled within group_by.';
    comment on macro table smr is 'Standardised mortality ratio of a table against a reference table.';
    comment on macro table ypll is 'Years of potential life lost of a table, with crude and adjusted rates.';
    comment on macro table life_expectancy is 'Life expectancy at the first age of a table, by Chiang''s method.'
    {%- endif %}
{% endmacro %}

{# A query of the bands of the standard `name`. The figures are written into it, so that it depends on no table. #}
{% macro standard_bands(seed) %}
    with published (standard_name, age_from, population) as (
        values
        {%- for row in run_query('select standard, age_from, population from ' ~ seed ~ ' order by all') %}
        ('{{ row[0] }}', {{ row[1] }}, {{ row[2] }}){{ ',' if not loop.last }}
        {%- endfor %}
    )
    select age_from, lead(age_from, 1, formula.open_age()) over (order by age_from) as age_to,
        cast(population as double) as population
    from published
    where standard_name = case
        when name in (select standard_name from published) then name
        else error('There is no built-in standard ' || name || '.') end
{% endmacro %}
