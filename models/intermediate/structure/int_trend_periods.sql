-- The periods that each dataset's trends are fitted to, with their place in time: one series of equal lengths.
with

periods as (select * from {{ ref('int_periods') }} where not is_from_months),

datasets as (select * from {{ ref('stg_datasets') }}),

in_span as (
    select
        periods.*,
        periods.is_whole_years and periods.years = periods.shortest_pool as is_whole,
        day(periods.starts_on) = 1 and periods.ends_on = last_day(periods.ends_on) as is_of_months,
        -- Lengths and starts are counted in months, or else in days.
        if(is_of_months, 'month', 'day') as unit,
        date_diff(unit, periods.starts_on, periods.ends_on + 1) as units,
        date_diff(unit, date '2000-01-01', periods.starts_on) as first_unit,
        -- A week across New Year is in the year that has most of it.
        len(list_filter(datasets.trend_leave_out, lambda span: (
            periods.starts_on + 3 <= formula.last_day(span) and periods.ends_on - 3 >= formula.first_day(span)
        ))) > 0 as is_left_out
    from periods
    inner join datasets on periods.dataset_id = datasets.dataset_id
    where
        periods.starts_on is not null
        and coalesce(periods.first_year, year(periods.starts_on)) >= coalesce(datasets.trend_from, 0)
        and coalesce(periods.last_year, year(periods.ends_on)) <= coalesce(datasets.trend_to, 9999)
),

complete as (
    select
        *,
        first_unit - lag(first_unit) over (partition by dataset_id, is_whole, unit, units order by first_unit) as step
    from in_span
    where not is_partial
),

-- Calendar years where there are three; else the longest series of three or more; else two years, to say why not.
series as (
    select
        dataset_id,
        is_whole,
        unit,
        units,
        max(first_unit) as latest,
        max(shortest_pool) > 1 or min(step) < units as has_overlaps
    from complete
    group by dataset_id, is_whole, unit, units
    having count(*) >= if(is_whole, 2, 3)
    qualify row_number() over (
        partition by dataset_id order by is_whole and count(*) > 2 desc, count(*) desc, units desc, unit asc
    ) = 1
),

partial_periods as (
    select
        dataset_id,
        unit,
        units,
        string_agg(period, ', ' order by period) as names
    from in_span
    where is_partial
    group by all
)

select
    complete.dataset_id,
    complete.period,
    complete.is_left_out,
    complete.years < 1 as is_seasonal,
    coalesce(complete.first_year, year(complete.starts_on)) as first_year,
    coalesce(complete.last_year, year(complete.ends_on)) as last_year,
    -- The middle of the period, on a scale where that of 2019 is 2019.
    1999.5 + (complete.first_unit + complete.units / 2) / if(complete.is_of_months, 12, 365.25) as year,
    if(complete.has_person_years, 1, complete.years) as rate_years,
    say.all_of([
        say.note('partial_left_out', 'Left out as partial: ' || partial_periods.names || '.'),
        say.note('left_out', 'Left out as asked: ' || (
            select say.some_of(others.period) from complete as others
            where
                others.dataset_id = series.dataset_id and others.is_left_out
                and others.unit = series.unit and others.units = series.units
        ) || '.'),
        if(series.has_overlaps, say.note('pooled_windows', 'Fitted to pooled periods that do not overlap.'), null),
        if(complete.years >= 1, null, say.note(
            'seasons',
            'Not adjusted for seasons, which can tilt the trend and misstate its interval, above all over a few years.'
        ))
    ]) as note
from complete
inner join series
    on
        complete.dataset_id = series.dataset_id and complete.is_whole = series.is_whole
        and complete.unit = series.unit and complete.units = series.units
left join partial_periods
    on
        series.dataset_id = partial_periods.dataset_id and series.unit = partial_periods.unit
        and series.units = partial_periods.units
-- Rolling windows share deaths, so only every nth is used, counting back from the latest.
where not series.has_overlaps or (series.latest - complete.first_unit) % series.units = 0
