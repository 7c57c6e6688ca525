{#
  `spans`: the ages of each row of the answer. `bands`: the age bands within each that all its parts share, those of its
  reference too.
#}
{% macro spans_and_bands() %}
    age_words as (
        select
            each,
            regexp_extract(each, '^(\d{1,3})\s*(?:(\+)|(?:[-–]|to)\s*(\d{1,3}))?$|^(?:<|under)\s*(\d{1,3})$', ['first', 'plus', 'last', 'under']) as ends
        from (select trim(unnest(regexp_split_to_array(lower(text), '[,;]'))) as each from words where kind = 'own' and dimension = 'age')
        where each not in ('all', 'all ages')
    ),

    by_age as materialized (
        select count(*) > 0 as is_by_age, bool_or(word = 'age_group') as is_by_age_group
        from words where kind = 'by' and dimension = 'age'
    ),

    named_spans as materialized (
        select distinct span_from, span_to from (
            select
                each,
                coalesce(try_cast(ends.first as integer), 0) as span_from,
                case when ends.plus = '+' then formula.open_age()
                    else coalesce(try_cast(ends.under as integer), try_cast(ends.last as integer) + 1, try_cast(ends.first as integer) + 1) end as span_to
            from age_words
        )
        where formula.unless(case when (span_from < span_to) is not true then each || ' is not a span of ages, such as 25-44 or 65+.' end)
        union
        select age_from, age_to from {{ fact('blocks') }} as blocks, by_age
        where is_by_age_group and blocks.dataset = (select dataset from question) and age_group is not null and not exists (from age_words)
    ),

    edges as materialized (
        select
            row_id,
            coalesce(min(age_from) filter (where is_stored and role = 'own'), 0) as first_age,
            coalesce(max(age_to) filter (where is_stored and role = 'own'), formula.open_age()) as end_age,
            coalesce(bit_or(formula.ages_inside(age_from, age_to)) filter (where is_indivisible), 0) as inside,
            list_sort(list(distinct age_from)) as starts
        from (select distinct row_id, role, age_from, age_to, is_stored, is_indivisible from terms where is_of_part and formula.is_band(age_from))
        group by row_id
    ),

    {#- To divide by age is to divide by the data's own bands, or where they are many by ten-year groups. #}
    usual_cuts as (
        select case when len(cuts) <= 12 and is_banded then cuts
            else list_filter([1, 5, 15, 25, 35, 45, 55, 65, 75, 85], lambda age: not formula.has_age(inside, age)) end as cuts
        from (
            select *, list_filter(starts, lambda age: not formula.has_age(inside, age)) as cuts, inside != 0 as is_banded
            from (select bit_or(inside) as inside, list_sort(list_distinct(flatten(list(starts)))) as starts from edges)
        )
    ),

    wanted_spans as (
        select
            edges.*,
            is_by_age,
            coalesce(span_from, first_age) as outer_from,
            coalesce(span_to, end_age) as outer_to,
            list_prepend(outer_from, case when is_by_age and (select count(*) from named_spans) < case when is_by_age_group then 1 else 2 end
                then list_filter(cuts, lambda age: age > outer_from and age < outer_to) else [] end) as span_starts,
            case when outer_from < first_age or formula.has_age(inside, outer_from) then outer_from
                when outer_to > end_age or (outer_to < end_age and formula.has_age(inside, outer_to)) then outer_to end as misfit
        from edges, by_age, usual_cuts
        left join named_spans on true
    ),

    spans as materialized (
        select
            *, md5_number_lower(concat_ws(' ', row_id, span_from, span_to)) as answer_id,
            span_from = first_age and span_to = end_age as is_whole_span
        from (
            select
                row_id, first_age, end_age, inside, starts, is_by_age,
                unnest(span_starts) as span_from, unnest(list_append(span_starts[2:], outer_to)) as span_to
            from wanted_spans
            where formula.unless(case
                when (select count(*) from named_spans) > 1 and not is_by_age then 'Give one span of ages, or divide the answer by age.'
                when misfit is not null then 'The ages ' || say.ages(outer_from, outer_to) || ' do not fit the age bands of the data, which are '
                    || [
                        list_aggregate(list_transform(own, lambda age, n: say.ages(age, coalesce(own[n + 1], end_age))), 'string_agg', ', ')
                        for own in [list_filter(starts, lambda age: age >= first_age and age < end_age and not formula.has_age(inside, age))]
                    ][1] || '.'
            end)
        )
    ),

    bands as materialized (
        select answer_id, row_id, unnest(cuts) as age_from, unnest(list_append(cuts[2:], span_to)) as age_to
        from (
            select *, list_prepend(span_from, list_filter(starts, lambda age: age > span_from and age < span_to and not formula.has_age(inside, age))) as cuts
            from spans
        )
    )
{% endmacro %}
