{#
  The stored function ask(), which `lifegap ask` and Warehouse.ask call too. docs/ask.md is its manual.

  pooled_groups() reads the question and adds up its groups. Each family of measures is then a function of its own,
  so that DuckDB plans only the one that is asked for. answer() has further columns, for the sentence.
  They read one target's facts, so they are stored in the schema of those.
#}
{% macro store_ask() %}
    {%- set own = identifier(fact('datasets').schema) -%}
    {%- set families = families_of_measures() -%}
    {%- set measures = families.values() | sum(start=[]) -%}
    {%- set arguments = ['measure', 'group_by', 'filters', 'period', 'ages', 'cause', 'versus', 'standard', 'dataset'] -%}
    {%- set of_comparison = [
        'reference', 'reference_value', 'ratio', 'ratio_ci_lower', 'ratio_ci_upper', 'difference', 'difference_ci_lower',
        'difference_ci_upper', 'p_value'] -%}
    {%- set by_columns = dimensions() + ['age'] %}
    {{ define_refusals() }}
    {{ define_without_people() }}
    {{ define_figures() }}

    create or replace macro {{ own }}.pooled_groups(its_arguments) as table
    with
    {{ question_and_words('its_arguments') }},
    {{ chosen_levels() }},
    {{ chosen_periods() }},
    {{ chosen_causes() }},
    {{ coded_deaths() }},
    {{ parts_of_question() }},
    {{ terms_of_parts() }},
    {{ spans_and_bands() }}
    {#- A question may define a cause of its own. #}
    select
        * replace (is_cause_in_doubt or has_codes_in_doubt or (is_of_records and not contains(measure, 'neonatal')) as is_cause_in_doubt),
        ({{ question_as_read() }}) as about
    from ({{ pooled_groups() }});

    {%- for family in families %}

    create or replace macro {{ own }}.figures_of_{{ family }}(its_groups) as table
    with groups as (select * from query_table(its_groups) where role != 'shared')
    select * from ({{ figures_of(family) }});
    {%- endfor %}

    create or replace macro {{ own }}.answer(its_measure, its_arguments) as table
    with
    groups as materialized (select * from {{ own }}.pooled_groups(its_arguments)),
    figures as materialized (select * from query('from {{ own }}.figures_of_' || case
        {%- for family, names in families.items() %}
        when list_contains({{ names }}, its_measure) then '{{ family }}'
        {%- endfor %}
        else error('A question cannot ask for ' || its_measure || '. '
            || replace(say.choices(its_measure, {{ measures }}), 'It has', 'The measures are'))
    end || '(groups)')),
    found as materialized ({{ compared_figures() }})
    select
        {%- for name in by_columns %}
        list_filter(labels, lambda each: each.dimension = {{ literal(name) }}{{ " or each.dimension = 'age'" if name == 'age_group' }})[1].level as {{ identifier(name) }},
        {%- endfor %}
        found.* exclude (labels)
    from found
    right join (
        select formula.unless(case
            when count(*) = 0 then 'The dataset has no such group. Its files may not be divided by all of those at once.'
            when count(value_min) = 0 then 'This question has no answer for ' || min(measure) || '. ' || coalesce(mode(note), '')
        end) as is_answered
        from found
    ) on is_answered
    order by [{'place': each.place, 'level': each.level} for each in labels];

    create or replace macro {{ identifier(this.schema) }}.ask(
        measure, group_by := cast([] as varchar[]), filters := cast([] as varchar[]), period := null, ages := null, cause := null,
        versus := null, standard := null, dataset := null
    ) as table
    with given as (
        select {
            {%- for name in arguments %}
            '{{ name }}': cast({{ name }} as varchar{{ '[]' if name in ('group_by', 'filters') }}){{ ',' if not loop.last }}
            {%- endfor %}
        } as arguments
    )
    select columns(lambda c: case
        when list_contains([{% for name in by_columns %}{{ literal(name) }}{{ ', ' if not loop.last }}{% endfor %}], c)
            then list_contains([{{ dimension_named('each_word') }} for each_word in cast(group_by as varchar[])], c)
        when list_contains({{ of_comparison }}, c) then versus is not null or measure in {{ ['gap', 'rate_ratio'] + measures_of_change() }}
        else c != 'about'
    end)
    {#- Through query(), so that DuckDB does not take the columns of these names for the arguments. #}
    from query(case
        {#- Those would plan each step anew wherever it is used, and never finish. #}
        when regexp_matches(version(), '^v1\.[0-3]\.') then error('ask() needs DuckDB 1.4 or later.')
        else 'from {{ own }}.answer(''' || replace(measure, '''', '''''') || ''', (select arguments from given))'
    end);
    comment on macro table {{ identifier(this.schema) }}.ask is 'Any measure of any groups, pooled and compared as the question says.';
{% endmacro %}

{# A query of one struct: what the question was taken to mean. #}
{% macro question_as_read() %}
    select {
        'dataset': dataset,
        'ypll_age': ypll_age,
        'has_reference_rates': has_reference_rates,
        'comparison': comparison,
        'divided_by': (
            select coalesce(list(case when word = 'age_group' and {{ 'age_group' in dimensions() }} then word else dimension end), [])
            from words where kind = 'by'),
        'compared_by': (select list(axis order by axis) from compared_axes),
        'levels': (select list({'dimension': dimension, 'level': level} order by level_id) from named_levels where role = 'own' and not is_total),
        'periods': (select list(period order by starts_on, period) from chosen_periods where role = 'own'),
        'is_unbroken': (select sum(ends_on - starts_on + 1) = max(ends_on) - min(starts_on) + 1 from chosen_periods where role = 'own'),
        'causes': (select list(distinct label order by label) from chosen_causes where role = 'own'),
        'reference': case when comparison = 'rest' then 'Rest' else coalesce(
            (select string_agg(level, ', ' order by level_id) from named_levels where role = 'reference'),
            (select min(text) from words where kind = 'reference' and dimension = 'period'),
            (select min(label) from chosen_causes where role = 'reference'),
            'All') end
    }
    from question
{% endmacro %}
