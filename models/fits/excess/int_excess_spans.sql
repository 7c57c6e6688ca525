-- Each sum of excess deaths with its dates, and what keeps it from being the sum that was asked for.
{{ config(materialized='ephemeral') }}

with

fits as (select * from {{ ref('int_excess_fits') }}),

series as (select * from {{ ref('int_excess_series') }}),

periods as (select * from {{ ref('int_excess_periods') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

baselines as (
    select
        series.series_id,
        min(periods.starts_on) as starts_on,
        count(*) as periods,
        min(series.deaths_max) as fewest_deaths
    from series
    inner join periods on series.dataset_id = periods.dataset_id and series.period = periods.period
    where series.is_baseline
    group by series.series_id
),

-- How many periods a group would have, if it lacked none.
complete as (
    select
        dataset_id,
        unit,
        count_if(is_baseline) as baseline_periods,
        list(starts_on) filter (where in_span and not is_partial) as span_starts,
        list(starts_on) filter (where not is_partial) as all_starts,
        list(year) filter (where not is_partial) as years,
        bool_or(is_cut_by_span and not is_partial) as is_cut_by_span
    from periods
    group by all
),

dated as (
    select
        fits.*,
        opening.dataset_id,
        opening.unit,
        opening.has_population,
        opening.has_some_population,
        opening.has_ages and not opening.has_bands as has_unused_ages,
        opening.is_week_53 and fits.span = 'period' as is_week_53,
        case
            when fits.span = 'whole' then 'All'
            when fits.span = 'period' or opening.unit = 'year' then opening.period
            else cast(opening.year as varchar)
        end as period,
        first_period.starts_on,
        last_period.ends_on,
        last_period.ends_on - first_period.starts_on + 1 as days,
        first_period.starts_on < baselines.starts_on as is_before_baseline,
        -- Among small counts, a period with no row may well be a zero that was left out.
        baselines.periods < complete.baseline_periods and baselines.fewest_deaths < 20 as lacks_small_counts,
        -- A sum of large counts may start late or end early, as a country's series does. One of small counts may not.
        case
            when fits.span = 'period' then null
            when baselines.fewest_deaths >= 20
                then len(list_filter(
                    if(fits.span = 'whole', complete.span_starts, complete.all_starts),
                    lambda day: day between first_period.starts_on and last_period.ends_on
                ))
            when fits.span = 'whole' then len(complete.span_starts)
            else len(list_filter(complete.years, lambda each: each = opening.year))
        end - fits.periods as missing_periods,
        fits.span = 'whole' and complete.is_cut_by_span as is_cut_by_span,
        list_contains(datasets.confirmed, 'low_rates') as is_shortfall_confirmed,
        -- In days, how far the sum starts after the time that was asked for, and ends before it.
        case when fits.span = 'whole' then first_period.starts_on - formula.first_day(datasets.excess_span[1]) end
            as late_start,
        case
            when fits.span = 'whole'
                then nullif(formula.last_day(datasets.excess_span[-1]), date '9999-12-31') - last_period.ends_on
        end as early_end
    from fits
    inner join series as opening on fits.first_group_id = opening.group_id
    inner join series as closing on fits.last_group_id = closing.group_id
    inner join periods as first_period
        on opening.dataset_id = first_period.dataset_id and opening.period = first_period.period
    inner join periods as last_period
        on closing.dataset_id = last_period.dataset_id and closing.period = last_period.period
    inner join complete on opening.dataset_id = complete.dataset_id and opening.unit = complete.unit
    inner join datasets on opening.dataset_id = datasets.dataset_id
    left join baselines on opening.series_id = baselines.series_id
)

select
    *,
    case
        when is_cut_by_span
            then say.note(
                'span_not_covered',
                '--excess-span starts or ends within a ' || unit || ', whose deaths cannot be split.'
                || ' Give it whole '
                || unit
                || 's, such as '
                || starts_on
                || '..'
                || ends_on
                || ', or give deaths by day.'
            )
        -- Weeks seldom start on the span's own days.
        when greatest(late_start, early_end) > if(unit = 'week', 4, 0)
            then say.note(
                'span_not_covered',
                'Of --excess-span, whole ' || unit || 's have counts only from ' || starts_on || ' to ' || ends_on
                || '. Add the rest, or use --excess-span ' || starts_on || '..' || ends_on || '.'
            )
        when missing_periods > 0
            then say.note(
                'sum_incomplete',
                'There is no count for ' || missing_periods || ' ' || unit || '(s) of the sum. Add their rows,'
                || ' with 0 where nobody died.'
            )
        when late_periods > 0 and not is_shortfall_confirmed then say.note(
            'looks_late',
            'The last ' || late_periods || ' ' || unit || '(s) fall far short, as when deaths are still to be'
            || ' registered. If so, end the sum earlier with --excess-span. If not, use --confirm low_rates.'
        )
    end as doubt
from dated
