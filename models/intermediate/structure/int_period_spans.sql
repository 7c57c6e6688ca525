-- Each period of the input with its dates and its length, as they were declared or else as its label shows.
{{ config(materialized='ephemeral') }}

with

input_groups as (select * from {{ ref('int_input_groups') }}),

declared as ({{ input_table('periods') }}),

seen as (
    select
        dataset,
        period,
        bool_or(has_deaths) as has_deaths,
        bool_or(has_population) as has_population
    from input_groups
    group by all
),

labelled as (
    select
        *,
        case
            when regexp_full_match(period, '\d{4}(-\d{4})?') then 'years'
            when regexp_full_match(period, '\d{4}-(0[1-9]|1[0-2])') then 'month'
            when regexp_full_match(period, '\d{4}-Q[1-4]') then 'quarter'
            when regexp_full_match(period, '\d{4}-W\d\d') then 'week'
            when regexp_full_match(period, '[\d-]{10} to [\d-]{10}') then 'dates'
        end as form,
        try_cast(regexp_extract(period, '^(\d{4})(-\d{4}|-\d\d|-Q\d|-W\d\d)?$', 1) as integer) as first_year,
        try_cast(regexp_extract(period, '(\d+)$', 1) as integer) as last_number,
        if(form = 'years', last_number, first_year) as last_year,
        cast(case form
            when 'years' then make_date(first_year, 1, 1)
            when 'month' then make_date(first_year, last_number, 1)
            when 'quarter' then make_date(first_year, 3 * last_number - 2, 1)
            when 'week' then date_trunc('week', make_date(first_year, 1, 4)) + to_weeks(last_number - 1)
            when 'dates' then try_cast(left(period, 10) as date)
        end as date) as first_day,
        case form
            when 'years' then make_date(last_year, 12, 31)
            when 'month' then last_day(first_day)
            when 'quarter' then last_day(first_day + to_months(2))
            when 'week' then first_day + 6
            when 'dates' then try_cast(right(period, 10) as date)
        end as final_day
    from seen
)

select
    labelled.dataset,
    labelled.period,
    labelled.has_deaths,
    labelled.has_population,
    labelled.first_year,
    labelled.last_year,
    coalesce(declared.starts_on, labelled.first_day) as starts_on,
    coalesce(declared.ends_on, labelled.final_day) as ends_on,
    coalesce(declared.is_partial, declared.period is not null) as is_partial,
    coalesce(declared.is_cut, false) as is_cut,
    coalesce(declared.is_from_months, false) as is_from_months,
    coalesce(declared.has_doubtful_population, false) as has_doubtful_population,
    case
        when declared.years is not null or coalesce(declared.is_partial, declared.period is not null)
            then declared.years
        when labelled.form = 'years' then labelled.last_year - labelled.first_year + 1
        when labelled.form = 'quarter' then 0.25
        else (labelled.final_day - labelled.first_day + 1) / 365.25
    end as years,
    coalesce(labelled.form = 'years', false) as is_calendar_years,
    case
        when labelled.form = 'years' then if(labelled.first_year = labelled.last_year, 'year', 'years')
        when labelled.form in ('month', 'quarter', 'week') then labelled.form
        when regexp_matches(labelled.period, '-Q[1-4]$') then 'quarter'
        when regexp_matches(labelled.period, '-H[12]$') then 'half'
        when regexp_full_match(labelled.period, '[SF]?FY\d{4}|\d{4}/\d\d') then 'financial year'
        when declared.ends_on - declared.starts_on = 6 then 'week'
        when declared.ends_on = declared.starts_on then 'day'
        else 'other'
    end as kind
from labelled
left join declared on labelled.dataset = declared.dataset and labelled.period = declared.period
