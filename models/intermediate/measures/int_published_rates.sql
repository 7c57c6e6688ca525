-- The adjusted rates that the files give, with their errors and limits. Either of those gives the other.
{{ config(materialized='ephemeral') }}

with

figures as (
    select * from {{ ref('int_published_figures') }} where is_whole and published_adjusted_rate_min is not null
),

groups as (select * from {{ ref('int_measured_groups') }}),

standards as (select * from {{ ref('stg_schedules') }} where kind = 'published_standard'),

rates as (
    select distinct on (groups.group_id)
        groups.group_id,
        figures.* exclude (group_id),
        standards.name as standard,
        groups.confidence,
        groups.reliability,
        round((figures.published_adjusted_rate_min + figures.published_adjusted_rate_max) / 2, 10) as rate,
        -- An error that was rounded to zero says nothing.
        round(coalesce(
            nullif(figures.published_se, 0), nullif(figures.published_ci_upper - figures.published_ci_lower, 0) / 3.92
        ), 10) as se,
        case when rate > 0 then se * se end as variance,
        groups.confidence = 0.95 and figures.published_ci_lower <= rate and figures.published_ci_upper >= rate
            as has_limits
    from figures
    inner join groups on figures.group_id = groups.original_id
    inner join standards on groups.dataset_id = standards.dataset_id
    order by figures.published_se nulls last
)

select
    group_id,
    standard,
    rate as estimate,
    se,
    rate as low,
    rate as high,
    'published' as ci_method,
    if(has_limits, round(published_ci_lower, 10), formula.gamma_lower(rate, variance, confidence)) as ci_lower,
    if(has_limits, round(published_ci_upper, 10), formula.fay_feuer_upper(rate, variance, variance / rate, confidence))
        as ci_upper,
    -- Without a count, a rate is as good as the count that has its relative error.
    formula.is_reliable(reliability, coalesce(deaths_min, rate * rate / variance), 3.92 * se / nullif(rate, 0))
        as reliable,
    say.note(
        'published_rate',
        'As its source published it, taken as adjusted to ' || standard || '.'
        || if(se is null, ' It came with no error or limits.', '')
    ) as note
from rates
