{#
  `chosen_causes`: for each role, the stored causes to add up. A cause's `share` is 'whole'; or 'perhaps', which adds its most to
  the upper end alone; or 'taken away', which takes its least from that end. For death records, a cause by codes takes the groups
  of all causes, and has `code_words` to count by.
#}
{% macro chosen_causes() %}
    known_causes as materialized (select * from {{ fact('causes') }} where dataset = (select dataset from question)),

    cause_texts as materialized (
        select kind as role, text, role = 'own' and exists (from words where kind = 'by' and dimension = 'cause') as is_divided
        from words where dimension = 'cause' and kind != 'by'
    ),

    {#- A name gives way to its codes. What follows it has a `with`, an `and` or a `without` before each list of codes. #}
    cause_words as materialized (
        select
            given.role, given.text, given.is_divided,
            case when known.is_stored and given.conditions = '' then known.cause end as stored_cause,
            case when given.conditions = '' then coalesce(known.cause, given.text) else given.text end as label,
            case when stored_cause is null then regexp_replace(case
                when lower(given.base) in ('', 'all', 'all causes') and given.conditions != '' then ''
                when known.codes is not null and known.cause != 'All' then known.codes
                when formula.are_codes(given.base) then given.base
                when known.needs_list is not null then error(
                    'The cause ' || known.cause || ' is counted at the build. Add ' || known.needs_list || ' to the setting causes.')
                when known.cause is not null then error('The cause ' || known.cause || ' has no codes of its own, so give codes in its place.')
                else error('The dataset ' || (select dataset from question) || ' has no cause ' || given.base
                    || ', and that is no list of ICD codes. '
                    || case when regexp_matches(given.base, '(?i)\bwith(out)?\b') then 'Mentions are given by their codes, as in: with T40.4. ' else '' end || coalesce(
                        nullif(regexp_extract(say.choices(given.base, (select list(cause) from known_causes where is_stored or (select has_codes from question))), '^Did you mean .*?\? '), ''), '')
                    || say.choices('', (select list(cause) from known_causes where is_stored)))
            end || ' ' || given.conditions, '(?i)\b(with|and|without)\s', '|\1 ', 'g') end as code_words
        from (
            select distinct *, regexp_extract(text, '(?i)\b(with|and|without)\s+\*?[A-Z]?\d.*') as conditions, trim(text[:length(text) - length(conditions)]) as base
            from cause_texts
        ) as given
        left join known_causes as known on lower(known.cause) = case when lower(given.base) = 'all causes' then 'all' else lower(given.base) end
        qualify row_number() over (partition by given.role, given.text order by known.cause != given.base, not known.is_stored) = 1
    ),

    conditions as materialized (
        select code_words, number, word, codes, formula.code_ranges(codes) as ranges
        from (
            select
                *,
                lower(regexp_extract(phrase, '(?i)^(with|and|without) ', 1)) as word,
                trim(phrase[length(word) + 1:]) as codes,
                lag(word, 1, '') over (partition by code_words order by number) as word_before
            from (
                select code_words, unnest(string_split(code_words, '|')) as phrase, generate_subscripts(string_split(code_words, '|'), 1) as number
                from (select distinct code_words from cause_words)
            )
        ), question
        where codes != '' and formula.unless(case
            when not has_codes and not exists (from known_causes where code_parent is not null)
                then 'The dataset ' || dataset || ' has no ICD codes, so a cause must be one of its own. '
                || say.choices('', (select list(cause) from known_causes where is_stored))
            when not formula.are_codes(codes) then codes || ' is not a list of ICD codes and ranges, such as X40-X44,Y10.'
            when list_count(formula.listed_ranges(codes)) < len(formula.listed_ranges(codes)) then codes || ' has a range that ends before it starts.'
            when formula.is_icd9(codes) != is_icd9
                then 'The dataset ' || dataset || ' has ICD-' || case when is_icd9 then '9' else '10' end || ' codes, and ' || codes || ' is not of that revision.'
            when word = '' and regexp_full_match(formula.plain_codes(codes), '[ST][\d.]+([-,;]([ST][\d.]+|\.\d))*')
                then 'S and T codes are never underlying causes. For the deaths that mention them, write: with ' || codes
            when word = 'and' and word_before not in ('with', 'and')
                then 'A cause has `and` where `with` should come first. List alternatives with commas.'
            when has_codes and contains(measure, 'neonatal')
                then 'Infants'' ages in days are kept only for the causes that the dataset was built with. Ask for infant_rate.'
            when word != '' and not has_mentions
                then 'The dataset ' || dataset || ' has no contributing causes, so a cause cannot have `' || word || '`. That needs a list of'
                || ' deaths with such columns, or NCHS records built with --causes drugs.'
        end)
    ),

    {#- A table's cause counts if all its codes are asked for, and perhaps counts if some are and its parts do not settle it. #}
    overlapping_causes as (
        select
            conditions.code_words, known.cause, known.code_parent, known.has_unlisted_codes, known.is_stored,
            known.cause = known.code_parent as is_root,
            formula.shared_codes(known.ranges, conditions.ranges) as shared,
            shared = formula.code_count(known.ranges) and known.is_stored as is_within,
            formula.code_count(conditions.ranges) as asked
        from conditions
        inner join known_causes as known on known.code_parent is not null
        where shared > 0 or is_root
    ),

    summed_causes as (
        select
            own.code_words, own.cause, own.is_within,
            not own.is_within and (own.cause not in (select code_parent from known_causes where code_parent is not null)
                or (own.has_unlisted_codes and coalesce(parts.shared, 0) < own.shared)) as is_unsettled
        from overlapping_causes as own
        left join (select code_words, code_parent, sum(shared) as shared from overlapping_causes where not is_root group by all) as parts
            on own.code_words = parts.code_words and own.cause = parts.code_parent
        left join overlapping_causes as parent on own.code_words = parent.code_words and own.code_parent = parent.cause and not own.is_root
        where parent.is_within is not true and formula.unless(case when own.is_root and (own.shared < own.asked or (parts.shared is null and not own.is_within))
            then 'The dataset ' || (select dataset from question) || ' does not have all of the codes ' || trim(own.code_words) || '. '
            || say.choices('', (select list(cause) from known_causes where is_stored)) end)
    ),

    named_causes as (
        select role, is_divided, label, stored_cause as cause, 'whole' as share, null as code_words, null as definition
        from cause_words where code_words is null
        union all
        select role, is_divided, label, 'All', 'whole', code_words, code_words from cause_words, question
        where has_codes and code_words in (select code_words from conditions)
        union all
        select role, is_divided, label, summed.cause, case when is_within then 'whole' else 'perhaps' end, null, code_words
        from cause_words inner join summed_causes as summed using (code_words) where is_within or is_unsettled
        union all
        {#- Only what its parts leave of a cause is in doubt. #}
        select role, is_divided, label, part.cause, 'taken away', null, code_words
        from cause_words
        inner join summed_causes as summed using (code_words)
        inner join known_causes as part on summed.cause = part.code_parent and part.cause != part.code_parent
        where is_unsettled
    ),

    usual_causes as (
        select 'own' as role, exists (from words where kind = 'by' and dimension = 'cause') as is_divided, cause as label, cause,
            'whole' as share, null as code_words, null as definition, list(cause) over () as names
        from known_causes
        where is_stored and not exists (from cause_texts where role = 'own')
        qualify case
            when is_divided and len(names) > 1 then cause != 'All' and (is_exclusive or not bool_or(is_exclusive) over ())
            when list_contains(names, 'All') then cause = 'All'
            else formula.unless(case when len(names) > 1 then 'The dataset has no total of all causes, so choose one. ' || say.choices('', names) end)
        end
    ),

    chosen_causes as materialized (
        select
            role, cause, label, share, code_words, definition,
            case when is_divided then [{'dimension': 'cause', 'level': label, 'place': 0e0}] else [] end as labels
        from (
            select
                listed.*,
                count(distinct label) over (partition by role) > 1 and not is_divided
                and not (bool_and(known.is_exclusive and listed.cause = label) over (partition by role)) as may_overlap
            from (select * from named_causes union all select * exclude (names) from usual_causes) as listed
            left join known_causes as known on listed.cause = known.cause
        )
        where formula.unless(case when may_overlap then
            'Those causes may share deaths, so they cannot be added up. Give their codes as one list, or divide the answer by cause.' end)
        group by all
    )
{% endmacro %}

{# `coded_deaths`: the records that surely or perhaps have each cause that is given by codes, by period, stratum and age. #}
{% macro coded_deaths() %}
    {#- A category, such as T40, is perhaps each of the codes within it. #}
    matching_codes as materialized (
        select
            conditions.code_words, conditions.number, conditions.word,
            coalesce(list(code) filter (where formula.shared_codes(span, ranges) = formula.code_count(span)), []) as sure,
            coalesce(list(code) filter (where formula.shared_codes(span, ranges) > 0), []) as possible
        from conditions, (select code, formula.code_span(code) as span from (select unnest(known_codes) as code from question))
        group by all
    ),

    code_tests as materialized (
        select
            code_words,
            any_value({'sure': sure, 'possible': possible}) filter (where word = '') as underlying,
            coalesce(list({'sure': sure, 'possible': possible}) filter (where word in ('with', 'and')), []) as needed,
            coalesce(list({'sure': sure, 'possible': possible}) filter (where word = 'without'), []) as excluded
        from matching_codes
        group by code_words
    ),

    underlying_codes as (
        select code_words, needed, excluded, code, underlying is null or list_contains(underlying.sure, code) as is_sure
        from (select *, unnest(coalesce(underlying.possible, (select known_codes from question))) as code from code_tests)
    ),

    records as not materialized (select * from {{ fact('death_codes') }} where dataset = (select dataset from question)),

    {#- A death whose cause is pending may be of any cause. #}
    coded_deaths as (
        select code_words, period, stratum_id, age_from, sum(deaths_min) as deaths_min, sum(deaths_max) as deaths_max
        from (
            select
                code_words, period, stratum_id, age_from,
                case when is_sure
                    and not list_contains([list_has_any(mentions, each.sure) for each in needed], false)
                    and not list_contains([list_has_any(mentions, each.possible) for each in excluded], true) then deaths else 0 end as deaths_min,
                case when not is_pending
                    and not list_contains([list_has_any(mentions, each.possible) for each in needed], false)
                    and not list_contains([list_has_any(mentions, each.sure) for each in excluded], true) then deaths else 0 end as deaths_max
            from records inner join underlying_codes using (code)
            where code not between 'S' and 'T9999'
            union all
            select code_words, period, stratum_id, age_from, 0, deaths from records, code_tests where is_pending
        )
        group by all
    )
{% endmacro %}
