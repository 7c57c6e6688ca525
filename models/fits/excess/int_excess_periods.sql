-- The periods of a year or less in each dataset that has a baseline, with their place in the calendar.
with

periods as (select * from {{ ref('int_periods') }} where starts_on is not null and not is_from_months),

datasets as (select * from {{ ref('stg_datasets') }} where baseline[1] != ''),

dated as (
    select
        periods.dataset_id,
        periods.period,
        periods.starts_on,
        periods.ends_on,
        periods.ends_on - periods.starts_on + 1 as days,
        case
            -- Weeks that are cut at New Year have from one day to nine.
            when days <= 9 and count_if(days = 7) over own > count_if(days = 1) over own then 'week'
            when days = 1 then 'day'
            when days between 364 and 371 then 'year'
            when day(periods.starts_on) = 1 and periods.ends_on < last_day(periods.ends_on) then null
            when days between 28 and 31 then 'month'
            when days between 89 and 92 then 'quarter'
            when days between 181 and 184 then 'half'
        end as unit,
        periods.is_partial as is_said_partial,
        periods.starts_on = max(periods.starts_on) over own as is_last,
        -- A week across New Year belongs to the year that has most of it.
        periods.starts_on + cast((days - 1) // 2 as integer) as middle,
        if(unit = 'week', middle + 3, middle) as dated_on,
        (dayofyear(middle) - 1) // 7 + 1 as week,
        last_day(make_date(year(periods.ends_on), 2, 1)) as end_of_february,
        day(end_of_february) = 29 and end_of_february between periods.starts_on and periods.ends_on as has_leap_day,
        -- From a group's population to its person-days.
        days / if(periods.has_person_years, coalesce(periods.years, 1), 1) as days_per_person,
        formula.is_within(middle, datasets.baseline) as is_within_baseline,
        case when datasets.excess_span[1] != '' then formula.is_within(middle, datasets.excess_span) end as is_asked,
        -- A week goes with most of its days. A longer period cannot be split.
        unit != 'week' and len(list_filter(
            datasets.excess_span,
            lambda span: formula.first_day(span) between periods.starts_on + 1 and periods.ends_on
            or formula.last_day(span) between periods.starts_on and periods.ends_on - 1
        )) > 0 as is_cut_by_span
    from periods
    inner join datasets on periods.dataset_id = datasets.dataset_id
    window own as (partition by periods.dataset_id)
),

-- A last period that is like no other was cut short.
marked as (
    select
        *,
        is_said_partial
        or (is_last and days < 364 and (unit is null or count(*) over (partition by dataset_id, unit) = 1))
            as is_partial
    from dated
)

select
    dataset_id,
    period,
    starts_on,
    ends_on,
    is_partial,
    unit,
    is_cut_by_span,
    days_per_person,
    year(middle) as year,
    (dated_on - date '2000-01-01') / 365.25 as time,
    dayofyear(dated_on) - cast(month(dated_on) > 2 and day(last_day(make_date(year(dated_on), 2, 1))) = 29 as integer)
        as day,
    case
        when unit in ('day', 'week') then least(week, 52)
        when unit = 'year' then 1
        else month(middle)
    end as season,
    -- Against the same period of a common year.
    case
        when unit = 'year' then days / 365
        when unit = 'week' then days / 7
        when unit = 'day' then 1
        else days / (days - cast(has_leap_day as integer))
    end as length,
    days = 7 and week = 53 as is_week_53,
    is_within_baseline and not is_partial as is_baseline,
    case
        when is_asked is null then (middle > max(if(is_baseline, middle, null)) over (partition by dataset_id)) is true
        else is_asked or is_cut_by_span is true
    end as in_span
from marked
where unit is not null or is_partial
