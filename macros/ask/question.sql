{#
  The first steps of a question: its dataset, its words, and what it is compared with. Each macro of this folder gives CTEs,
  which store_ask.sql puts in order. The user's words are only ever values.

  A `role` says what some groups are for: 'own' for those asked about, 'reference' for those that they are compared with, and
  'shared' for the people who are in both.
#}

{# Other words for dimensions, where the warehouse has none of those names. #}
{% macro dimension_aliases() %}
    {%- set found = {'year': 'period', 'county': 'area', 'state': 'area', 'race': 'race_ethnicity', 'gender': 'sex', 'ages': 'age', 'age_group': 'age'} -%}
    {%- for name in dimensions() if name in found %}{% do found.pop(name) %}{% endfor -%}
    {%- do return(found) -%}
{% endmacro %}

{% macro dimension_named(word) -%}
    [case plain_word {% for alias, name in dimension_aliases().items() %}when '{{ alias }}' then '{{ name }}' {% endfor %}else plain_word end
        for plain_word in [replace(lower(trim({{ word }})), ' ', '_')]][1]
{%- endmacro %}

{% macro define_refusals() %}
    {# True, unless there is something to say against a question. #}
    create or replace macro formula.unless(complaint) as case when complaint is null then true else error(complaint) end;

    {# Suggests the nearest of some names, and lists them. #}
    create or replace macro say.choices(given, names) as concat(
        'Did you mean ' || list_max([
            case when jaro_winkler_similarity(lower(given), lower(each_name)) > 0.8 or (length(given) > 3 and contains(lower(each_name), lower(given)))
                then {'likeness': jaro_winkler_similarity(lower(given), lower(each_name)), 'name': each_name} end
            for each_name in names]).name || '? ',
        'It has ', coalesce(list_aggregate(list_sort(names)[:30], 'string_agg', ', '), 'none'),
        case when len(names) > 30 then ' and ' || (len(names) - 30) || ' more' end, '.');
{% endmacro %}

{# `asked` is the SQL of a struct of ask()'s arguments. #}
{% macro question_and_words(asked) %}
    question as materialized (
        select
            datasets.*,
            given.* exclude (dataset, standard, versus, cause),
            given.measure in {{ maternal_causes() | list }} as is_of_mothers,
            case
                when not is_of_mothers then given.cause
                {%- for measure, name in maternal_causes().items() %}
                when given.measure = '{{ measure }}' and given.cause is null then '{{ name }}'
                {%- endfor %}
                else error('A maternal rate has its own causes. Leave the cause out.')
            end as cause,
            case when given.measure in {{ inequality_statistics() }} then case
                when given.versus is null and {{ dimension_named('given.group_by[-1]') }} not in ('period', 'cause', 'age', 'age_group')
                    then {{ dimension_named('given.group_by[-1]') }}
                else error('An index of inequality runs across the last dimension that the answer is divided by, as in --by region. It takes no --versus.')
            end end as indexed_dimension,
            coalesce(lower(given.standard), datasets.standards[1]) as standard,
            given.measure in ('births', 'infant_deaths', 'infant_rate', 'neonatal_rate', 'postneonatal_rate') as is_of_infants,
            case
                when lower(trim(given.versus)) = 'previous' or (given.versus is null and given.measure in {{ measures_of_change() }})
                    then 'period=previous'
                else given.versus
            end as versus_phrase,
            versus_phrase as versus,
            lower(trim(regexp_replace(versus_phrase, '^[^=]*=', ''))) as versus_word,
            case
                when given.measure in {{ measures_of_gap_changes() }} and {{ dimension_named("split_part(versus_phrase, '=', 1)") }} != 'period'
                    then error('A change in a gap is against an earlier period: previous, or period=2019.')
                when versus_word in ('rest', 'all') then versus_word
                when contains(versus_phrase, '=') then 'level'
                when given.versus is not null
                    then error('A comparison is with rest, all, previous, or DIMENSION=LEVEL, and not with ' || given.versus || '.')
                when given.measure = 'smr' then 'all'
                when given.measure in ('gap', 'rate_ratio') then 'reference level'
            end as comparison
        from (select unnest(arguments) from (select {{ asked }} as arguments)) as given
        cross join (select coalesce(list(dataset), []) as names from {{ fact('datasets') }}) as known
        inner join {{ fact('datasets') }} as datasets on datasets.dataset = case
            when list_contains(known.names, given.dataset) then given.dataset
            when given.dataset is not null
                then error('The warehouse has no dataset ' || given.dataset || '. ' || say.choices(given.dataset, known.names))
            when len(known.names) = 1 then known.names[1]
            else error('Say which dataset the question is about. ' || replace(say.choices('', known.names), 'It', 'The warehouse'))
        end
    ),

    known_levels as materialized (select * from {{ fact('levels') }} where dataset = (select dataset from question)),

    known_dimensions as materialized (
        select
            dimension,
            bool_or(is_grouping) as is_grouping,
            true as divides_people,
            case when not bool_or(is_whole) then 'The levels of ' || dimension || ' have no total, so choose one, or divide the answer by them. '
                || say.choices('', list(level)) end as no_total
        from known_levels
        where has_groups
        group by dimension
        having not bool_and(is_total)
        union all
        select unnest(['period', 'cause', 'age']), false, false, null
    ),

    phrases as (
        select 'by' as kind, unnest(group_by) as word, null as text from question
        union all
        select 'own', split_part(each, '=', 1), case when contains(each, '=') then trim(each[instr(each, '=') + 1:])
            else error('A filter is DIMENSION=LEVEL, as in sex=Male, and not ' || each || '.') end
        from (select unnest(filters) as each from question)
        union all
        select 'own', name, trim(text) from (
            select unnest(['period', 'cause', 'age']) as name, unnest([period, cause, ages]) as text from question)
        where text is not null
        union all
        select 'reference', split_part(versus, '=', 1), trim(versus[instr(versus, '=') + 1:]) from question where contains(versus, '=')
    ),

    {#- `axis` is the area for its groupings too, since they are sums of areas. #}
    words as materialized (
        select
            kind, lower(trim(word)) as word, text, known.dimension, known.is_grouping, known.divides_people,
            case when known.is_grouping then 'area' else known.dimension end as axis
        from (select *, {{ dimension_named('word') }} as named from phrases) as phrases
        left join known_dimensions as known on known.dimension = case
            when named = 'age_group' and named not in (select dimension from known_dimensions) then 'age' else named end
        where formula.unless(case
            when known.dimension is null then 'The dataset ' || (select dataset from question) || ' is not divided by ' || word || '. '
                || say.choices(word, (select list(dimension) from known_dimensions))
            when (select is_of_mothers from question) and (known.dimension in ('sex', 'age') or (known.dimension = 'cause' and text is distinct from (select cause from question)))
                then 'A maternal rate is of all births, so it cannot be divided by ' || known.dimension || '.'
            when kind = 'reference' and known.dimension = 'age' then 'To compare ages, divide the answer by age.'
            when kind = 'reference' and not known.divides_people and lower(text) = 'rest'
                then 'There is no rest of a ' || known.dimension || '. Name the one to compare with.'
        end)
    ),

    {#- The dimensions in which the reference differs from the groups that are asked about. #}
    compared_axes as materialized (
        select axis from words where kind = 'reference'
        union
        select dimension from known_dimensions, question
        where measure = 'smr' and versus is null and divides_people and not is_grouping and dimension != 'sex'
        union (
            select axis from words, question
            where comparison is not null and divides_people and (measure != 'smr' or versus is not null) and not contains(coalesce(versus, ''), '=')
            qualify rank() over (order by case when comparison = 'reference level' then kind != 'by' end, axis != 'area', kind != 'by') = 1
        )
    ),

    roles as materialized (
        select 'own' as role
        union all
        select 'reference' from question
        where comparison is not null and formula.unless(case when not exists (from compared_axes) and (measure != 'smr' or versus is not null)
            then 'The question is about everyone, so there is nobody to compare with. Choose a group, or name the reference.' end)
    )
{% endmacro %}
