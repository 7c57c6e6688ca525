{# `chosen_periods`: for each role, the periods to pool. #}
{% macro chosen_periods() %}
    known_periods as materialized (select * from {{ fact('periods') }} where dataset = (select dataset from question)),

    periods_on_offer as materialized (
        select concat(
            say.choices('', list(period) filter (where not is_from_months)),
            ' It also has the months from ' || strftime(min(starts_on) filter (where is_from_months), '%Y-%m')
                || ' to ' || strftime(max(ends_on) filter (where is_from_months), '%Y-%m') || ', and their quarters.') as words
        from known_periods
    ),

    {#- A span is of years, as in 2019-2023, or between two labels, as in 2023-01..2023-06. #}
    period_words as (
        select
            kind as role,
            text,
            role = 'own' and exists (from words where kind = 'by' and dimension = 'period') as is_divided,
            regexp_extract(text, '^(\d{4})(?:\s*[-–]\s*(\d{4}))?$', ['first', 'last']) as years,
            regexp_split_to_array(text, '\s*\.\.\s*|\s+to\s+') as ends,
            coalesce(
                try_cast(years['first'] || '-01-01' as date), (select min(starts_on) from known_periods where period = ends[1])) as first_day,
            coalesce(
                try_cast(greatest(years['first'], years['last']) || '-12-31' as date),
                (select max(ends_on) from known_periods where period = ends[-1])) as last_day
        from (
            select kind, unnest(case when regexp_full_match(text, '[\d\s,–-]+') then regexp_split_to_array(text, '\s*,\s*') else [text] end) as text
            from words
            where dimension = 'period' and kind != 'by' and (kind, lower(text)) != ('reference', 'previous')
        )
    ),

    {#- Its years if the dataset has them all, else the period of that label or the run of months with those dates, else the
        shortest periods that make it up. Years are not read as their months if there is another way. #}
    period_readings as (
        select
            role, text, is_divided, reading, list(period) as periods,
            bool_or(is_from_months and years['first'] != '') as is_last_resort,
            case reading
                when 'years' then count(*) = any_value(year(last_day) - year(first_day) + 1)
                when 'label' then true
                else sum(ends_on - starts_on + 1) = any_value(last_day - first_day + 1) and max(ends_on) = any_value(last_day)
            end as is_complete
        from period_words, known_periods, (select unnest(['years', 'label', 'parts']) as reading)
        where case reading
            when 'years' then is_year and period between years['first'] and greatest(years['first'], years['last'])
            when 'label' then lower(period) = lower(text)
                or (is_from_months and not is_partial and len(ends) = 2 and (starts_on, ends_on) = (first_day, last_day))
            else not holds_others and starts_on >= first_day and ends_on <= last_day
        end
        group by role, text, is_divided, reading
    ),

    named_periods as materialized (
        select distinct role, is_divided, unnest(periods) as period
        from (
            select * from period_words
            left join (select * from period_readings where is_complete) using (role, text, is_divided)
            qualify row_number() over (partition by role, text order by
                is_last_resort, is_divided and len(periods) = 1, list_position(['years', 'label', 'parts'], reading)) = 1
        )
        where formula.unless(case when periods is null then
            'The dataset ' || (select dataset from question) || ' does not have the whole of the period ' || text || '. '
            || (select words from periods_on_offer) end)
    ),

    usual_periods as (
        select 'own' as role, exists (from words where kind = 'by' and dimension = 'period') as is_divided, period
        from known_periods
        where not is_from_months and not exists (from named_periods where role = 'own')
        qualify case
            when is_divided then case when bool_or(is_year) over () then is_year else not holds_given end
            else row_number() over (order by is_partial, not has_population, not is_year, ends_on desc nulls last, holds_given, period desc) = 1
        end
    ),

    pooled_periods as materialized (
        select role, is_divided, known_periods.*
        from (select * from named_periods union all select * from usual_periods)
        inner join known_periods using (period)
    ),

    labelled_periods as materialized (
        select
            role, period, starts_on, ends_on, is_partial,
            case when is_divided then [{'dimension': 'period', 'level': period, 'place': cast(starts_on - date '1000-01-01' as double)}] else [] end
                as labels
        from pooled_periods
        where formula.unless((
            select min('The periods ' || one.period || ' and ' || other.period || ' overlap, so deaths would count twice.')
            from pooled_periods as one
            inner join pooled_periods as other on one.role = other.role and one.period != other.period
            where not one.is_divided and (one.period = 'All' or other.starts_on between one.starts_on and one.ends_on)))
    ),

    {#- One period has the one before it, as in `changes`. Several that are pooled go back as many years as they span. #}
    previous_periods as materialized (
        select 'reference' as role, earlier.period, earlier.starts_on, earlier.ends_on, earlier.is_partial, own.labels, own.period as own_period
        from (
            select *, count(*) over same_row as periods,
                cast(ceil((max(ends_on) over same_row - min(starts_on) over same_row - 7) / 365.25) as integer) as years
            from labelled_periods
            where role = 'own' and exists (from words where kind = 'reference' and dimension = 'period' and lower(text) = 'previous')
            window same_row as (partition by labels)
        ) as own
        left join known_periods as later on own.period = later.period
        left join known_periods as earlier on case
            when own.periods = 1 then earlier.period = later.previous_period
            else abs(earlier.starts_on - cast(own.starts_on - to_years(greatest(1, own.years)) as date)) <= 3
                and abs((earlier.ends_on - earlier.starts_on) - (own.ends_on - own.starts_on)) <= 1 and not earlier.is_partial
        end
    ),

    {#- Rates of whole years compare, however many those are. Otherwise the lengths must be alike, as two months' are. #}
    period_lengths as (
        select role, labels, sum(ends_on - starts_on + 1) as days, min(period) || case when count(*) > 1 then ' to ' || max(period) else '' end as name,
            not bool_or(is_partial) and abs(days - 365.25 * round(days / 365.25)) <= 7 * count(*) and days > 360 as is_of_years
        from labelled_periods
        group by role, labels
    ),

    chosen_periods as materialized (
        select role, period, starts_on, ends_on, labels
        from (select * from labelled_periods union all by name select * from previous_periods where period is not null)
        where formula.unless(coalesce(
            (
                select case when count(period) = 0 or bool_or(period is null and len(labels) = 0) then
                    'The dataset has no earlier period of the same length and season as ' || min(own_period) filter (where period is null) || '. ' end
                from previous_periods
            ),
            (
                select case when bool_and(abs(mine.days / other.days - 1) > 0.12 and not (mine.is_of_years and other.is_of_years
                    and (select measure not in ('deaths', 'infant_deaths', 'ypll', 'yll') from question))) then
                    'The periods ' || min(mine.name) || ' and ' || min(other.name) || ' are of different lengths, so they do not compare. ' end
                from period_lengths as mine, period_lengths as other
                where mine.role = 'own' and other.role = 'reference'
            )
        ) || (select words from periods_on_offer))
    )
{% endmacro %}
