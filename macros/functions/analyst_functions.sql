{#
  Functions for analysts, stored in the warehouse. They apply the models' formulas to any table with age_from, age_to, deaths
  and population. docs/sql.md is their manual.
  DuckDB 1.x must be able to run them, so they use neither if() nor *columns(); nor JSON, which R's client lacks.
#}

{# Each function's description, which is stored as its comment and tells it from a function of the user's. #}
{% macro analyst_functions() %}
    {% do return({
        'normal_quantile': 'Quantile of the standard normal distribution.',
        'gamma_quantile': 'Quantile of the gamma distribution with scale 1.',
        'normal_p_value': 'Two-sided p-value of a standard normal statistic.',
        't_quantile': "Quantile of Student's t distribution, for whole degrees of freedom.",
        'standard_population': 'A built-in standard population by age. An age_to of 999 is open.',
        'adjusted_rate': 'Directly age-adjusted rate per 100,000 of a table, pooled within group_by.',
        'smr': 'Standardised mortality ratio of a table against a reference table.',
        'ypll': 'Years of potential life lost of a table, with crude and adjusted rates.',
        'life_expectancy': "Life expectancy at the first age of a table, by Chiang's method.",
        'crude_rate': 'Deaths per 100,000 of a table, pooled within group_by.',
        'yll': "Years of life lost of a table against the WHO's standard life table, with crude and adjusted rates.",
    }) %}
{% endmacro %}

{#
  Stores the functions in lifegap's schema, if it is built or if a `selected` node calls one. SQL that calls one by its bare
  name finds it only in `main`, so that one is stored there too, unless the user has a function of that name.
#}
{% macro store_analyst_functions(selected, builds_models) %}
    {%- set names = analyst_functions() | list %}
    {%- set theirs = selected | rejectattr('package_name', 'eq', 'lifegap') | list %}
    {%- set code = theirs | map(attribute='raw_code') | join(' ') | lower %}
    {%- set uses_macros = 'calls_lifegap' in selected | sum(attribute='tags', start=[]) %}
    {%- set calls = modules.re.findall('([.]?)\\b(' ~ names | join('|') ~ ')\\s*[(]', code) %}
    {%- set bare = calls | rejectattr('0') | map(attribute=1) | unique | list %}
    {%- if not is_package() and not uses_macros %}
        {#- The schema is the user's too, so it gets these two only for a model that calls the macros. #}
        {%- set names = names | reject('in', ['crude_rate', 'yll']) | list %}
    {%- endif %}
    {%- if builds_models or uses_macros or calls | selectattr('0') | list %}
    {{ store_functions(names, own_schema()) }}
    {%- endif %}
    {%- if bare %}
        {%- set stored = run_query(
            "select function_name, comment from duckdb_functions() where database_name = current_database() and schema_name = 'main'") %}
        {%- for name, comment in stored if name in bare and comment != analyst_functions()[name] %}{% do bare.remove(name) %}{% endfor %}
    {{ store_functions(bare, 'main') }}
    {%- endif %}
{% endmacro %}

{% macro store_functions(names, schema) %}
    {%- set formulas = formulas_by_name() %}
    {%- set standard = standard_bands() %}
    {%- set chosen = inline_formulas(standard, formulas, {'name': 'standard'}) %}
    {%- set definitions = {
        'standard_population': '(name) as table ' ~ standard,
        'crude_rate': define_crude_rate() if 'crude_rate' in names,
        'adjusted_rate': define_adjusted_rate(chosen),
        'smr': define_smr(),
        'ypll': define_ypll(chosen),
        'yll': define_yll(chosen) if 'yll' in names,
        'life_expectancy': define_life_expectancy(),
    } %}
    {#- A formula must not share a function's name, or DuckDB may read formula.f(x) as f(formula, x). #}
    {%- set of_one_number = {
        'normal_quantile': formulas['formula.normal_inverse'],
        'gamma_quantile': formulas['formula.gamma_inverse'],
        't_quantile': formulas['formula.t_inverse'],
        'normal_p_value': formulas['formula.normal_tails'],
    } %}
    create schema if not exists {{ identifier(schema) }};
    {%- for name in names %}
        {%- set function = identifier(schema) ~ '.' ~ name %}
        {%- if name in definitions %}
    create or replace macro {{ function }}{{ inline_formulas(definitions[name] | trim, formulas) }};
    comment on macro table {{ function }} is {{ literal(analyst_functions()[name]) }};
        {%- else %}
    create or replace macro {{ function }}({{ of_one_number[name].parameters | join(', ') }}) as {{ of_one_number[name].body }};
    comment on macro {{ function }} is {{ literal(analyst_functions()[name]) }};
        {%- endif %}
    {%- endfor %}
{% endmacro %}

{# A reference seed's rows as a list of values, so that a function depends on no table, and on no earlier `dbt seed`. #}
{% macro seed_values(name, columns) %}
    {%- set path = graph.nodes['seed.lifegap.standard_populations'].root_path ~ '/seeds/reference/' ~ name ~ '.csv' %}
    values
    {%- for row in run_query("select concat_ws(', ', " ~ columns ~ ') from read_csv(' ~ literal(path) ~ ')') %}
    ({{ row[0] }}){{ ',' if not loop.last }}
    {%- endfor %}
{% endmacro %}

{# A query of the bands of the standard `name`. #}
{% macro standard_bands() %}
    with published (standard_name, age_from, population) as (
        {{ seed_values('standard_populations', "chr(39) || standard || chr(39), age_from, population") }}
    )
    select age_from, lead(age_from, 1, formula.open_age()) over (order by age_from) as age_to,
        cast(population as double) as population
    from published
    where standard_name = case
        when name in (select standard_name from published) then name
        else error('There is no built-in standard ' || name || '. The standards are '
            || (select string_agg(distinct standard_name, ', ' order by standard_name) from published) || '.') end
{% endmacro %}
