-- The logarithm of each figure that has a trend, with its weight, or the reason why it cannot be fitted.
{{ config(materialized='ephemeral') }}

with

groups as (select * from {{ ref('int_groups') }} where not is_unknown),

periods as (select * from {{ ref('int_trend_periods') }}),

estimates as (select * from {{ ref('int_estimates') }} where measure in ('adjusted_rate', 'ypll_rate', 'crude_rate')),

disparities as (select * from {{ ref('int_disparities') }}),

rebandings as (select * from {{ ref('int_rebandings') }} where comparison = 'periods'),

-- Periods are compared in the age bands that they all share.
rates as (
    select * from estimates
    where measure = 'crude_rate' or group_id not in (select rebandings.group_id from rebandings)
    union all
    select estimates.* replace (rebandings.group_id as group_id)
    from estimates
    inner join rebandings on estimates.group_id = rebandings.rebanded_id
),

rebanded_series as (
    select
        counterpart_id as series_id,
        min(rebanded_id) as rebanded_id
    from rebandings
    group by counterpart_id
),

uneven as (select group_id from groups semi join rebanded_series using (series_id)),

-- Without ages, the crude rate is all there is.
ageless as (select series_id from groups group by all having count(age_problem) = count(*)),

figures as (
    select
        group_id,
        measure,
        standard,
        '' as dimension,
        '' as reference,
        estimate,
        se,
        pow(se / nullif(estimate, 0), 2) as log_variance,
        reliable,
        note,
        false as bands_differ
    from rates
    where
        measure != 'crude_rate'
        or group_id in (select groups.group_id from groups semi join ageless using (series_id))
    union all
    select
        group_id,
        measure || '_ratio' as measure,
        standard,
        dimension,
        reference,
        ratio,
        ratio * sqrt(log_variance) as se,
        log_variance,
        reliable,
        note,
        measure != 'crude_rate' and (
            group_id in (select uneven.group_id from uneven) or reference_id in (select uneven.group_id from uneven)
        ) as bands_differ
    from disparities
)

select
    groups.series_id,
    groups.confidence,
    groups.dataset_id,
    if(
        starts_with(figures.measure, 'crude_rate') or figures.bands_differ, null,
        say.shared_bands(rebanded_series.rebanded_id)
    ) as series_caveat,
    figures.* exclude (note, bands_differ),
    periods.first_year,
    periods.last_year,
    periods.is_left_out,
    periods.year - 2000 as x,
    -- A rate for the period is higher in a longer month. A ratio is not.
    if(figures.dimension = '', periods.rate_years, 1) as scale,
    ln(nullif(figures.estimate, 0) / scale) as y,
    -- Rates that came with neither counts nor errors have no variance, and weigh the same.
    count(figures.log_variance) over series = 0 as is_unweighted,
    case
        when y is not null and not periods.is_left_out and not figures.bands_differ
            then if(is_unweighted, 1, 1 / nullif(figures.log_variance, 0))
    end as w,
    case
        when w is not null or periods.is_left_out then null
        when figures.bands_differ
            then say.note('bands_differ', 'The age bands differ between periods. Give them the same ones.')
        when figures.estimate = 0 then say.note('no_deaths', periods.period || ': no deaths. Pool years.')
        when figures.note is null then say.note('no_variance', periods.period || ': no variance.')
        else say.about(periods.period, figures.note)
    end as problem
from figures
inner join groups on figures.group_id = groups.group_id
inner join periods on groups.dataset_id = periods.dataset_id and groups.period = periods.period
left join rebanded_series on groups.series_id = rebanded_series.series_id
window series as (partition by groups.series_id, figures.measure, figures.standard, figures.dimension)
