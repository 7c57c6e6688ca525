-- The adjusted rates that the files give, with their errors and limits. Either of those gives the other.
with

figures as (
    select * from {{ ref('int_published_figures') }} where is_whole and published_adjusted_rate_min is not null
),

groups as (select * from {{ ref('int_groups') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

standards as (select * from {{ ref('stg_schedules') }} where kind = 'published_standard'),

rates as (
    select distinct on (groups.group_id)
        groups.group_id,
        groups.dataset_id,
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
    inner join groups on figures.group_id = groups.group_id
    inner join standards on groups.dataset_id = standards.dataset_id
    order by figures.published_se nulls last
),

limited as (
    select
        *,
        if(
            has_limits,
            [round(published_ci_lower, 10), round(published_ci_upper, 10)],
            formula.fay_feuer_limits(rate, variance, rate, variance, variance / rate, confidence)
        ) as limits
    from rates
)

select
    datasets.dataset,
    limited.group_id,
    limited.standard,
    struct_pack(
        estimate := rate,
        se,
        low := rate,
        high := rate,
        ci_lower := limits[1],
        ci_upper := limits[2],
        ci_method := 'published',
        -- Without a count, a rate is as good as the count that has its relative error.
        reliable := formula.is_reliable(
            limited.reliability, coalesce(deaths_min, rate * rate / variance), 3.92 * se / nullif(rate, 0)
        ),
        note := say.note(
            'published_rate',
            'As its source published it, taken as adjusted to ' || standard || '.'
            || if(se is null, ' It came with no error or limits.', '')
        )
    ) as rate
from limited
inner join datasets on limited.dataset_id = datasets.dataset_id
