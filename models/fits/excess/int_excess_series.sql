-- Each group's deaths and person-time in the whole periods of one length: the one that its baseline has most of.
with

periods as (select * from {{ ref('int_excess_periods') }} where not is_partial),

datasets as (select * from {{ ref('stg_datasets') }}),

groups as (select * from {{ ref('int_groups') }} where can_be_fitted and deaths_min is not null and not is_official),

cells as not materialized (select * from {{ cells_of(ref('int_groups')) }}),

dated as (
    select
        periods.* exclude (starts_on, ends_on, is_partial),
        groups.series_id,
        groups.group_id,
        groups.deaths_min,
        groups.deaths_max,
        groups.population * periods.days_per_person as person_days,
        count(*) filter (where periods.is_baseline) over of_unit as in_baseline,
        count(*) filter (where periods.in_span) over of_unit > 0 as reaches_span
    from periods
    inner join groups on periods.dataset_id = groups.dataset_id and periods.period = groups.period
    window of_unit as (partition by groups.series_id, periods.unit)
),

chosen as (
    select * from dated
    qualify rank() over (
        partition by series_id order by reaches_span and in_baseline > 0 desc, in_baseline desc, unit asc
    ) = 1
),

bands as (
    select
        chosen.group_id,
        list(cells.age_from order by cells.age_from) as cuts,
        list((cells.deaths_min + cells.deaths_max) / 2 order by cells.age_from) as band_deaths,
        list((cells.deaths_max - cells.deaths_min) / 2 order by cells.age_from) as band_slack,
        list(cells.population * chosen.days_per_person order by cells.age_from) as band_person_days,
        -- A published total that says more than its hidden bands is fitted in their place.
        count(*) > 1 and count(cells.deaths_min + cells.population) = count(*)
        and sum(cells.deaths_max - cells.deaths_min) <= max(chosen.deaths_max - chosen.deaths_min) + 1e-9 as is_usable
    from chosen
    inner join cells on chosen.group_id = cells.group_id
    group by chosen.group_id
)

select
    chosen.* exclude (in_baseline, reaches_span, days_per_person),
    bands.* exclude (group_id, cuts, is_usable),
    datasets.baseline_trend,
    datasets.confidence,
    bool_and(coalesce(chosen.person_days, 0) > 0) over series as has_population,
    bool_or(chosen.person_days > 0) over series is true as has_some_population,
    bool_and(bands.is_usable) over series and min(bands.cuts) over series = max(bands.cuts) over series as has_bands,
    len(bands.cuts) > 1 as has_ages
from chosen
inner join bands on chosen.group_id = bands.group_id
inner join datasets on chosen.dataset_id = datasets.dataset_id
window series as (partition by chosen.series_id)
