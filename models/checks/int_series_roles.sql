-- The series of deaths that repeat others' deaths, each with the reason.
{{ config(materialized='ephemeral') }}

with recursive

series as (select * from {{ ref('int_series') }} where deaths_read > 0),

stratum_levels as (select * from {{ ref('int_stratum_levels') }}),

levels as (select * from {{ ref('int_levels') }}),

containers as (
    select
        series.deaths_source_id,
        stratum_levels.parent_stratum_id as stratum_id
    from series
    inner join stratum_levels on series.stratum_id = stratum_levels.stratum_id
    union
    select
        containers.deaths_source_id,
        stratum_levels.parent_stratum_id as stratum_id
    from containers
    inner join stratum_levels on containers.stratum_id = stratum_levels.stratum_id
),

strata as (
    select
        stratum_levels.stratum_id,
        list(levels.dimension_order order by levels.dimension_order) as layout,
        bool_or(levels.breakdown > 1) as is_beside
    from stratum_levels
    inner join levels on stratum_levels.level_id = levels.level_id
    group by all
),

described as (
    select
        series.*,
        coalesce(strata.layout, []) as layout,
        case
            when series.cause != 'All' and bool_or(series.cause = 'All') over (partition by series.population_source_id)
                then 'deaths by cause, which all causes holds already'
            when not causes.is_total and causes.parent is null then 'causes that overlap others'
            when containers.stratum_id is not null then 'totals and subtotals of other rows'
            when strata.is_beside then 'another division of the same deaths'
        end as reason
    from series
    inner join levels as causes
        on series.dataset_id = causes.dataset_id and causes.dimension = 'cause' and series.cause = causes.level
    left join strata on series.stratum_id = strata.stratum_id
    left join containers
        on series.deaths_source_id = containers.deaths_source_id and series.stratum_id = containers.stratum_id
),

-- Deaths by county beside deaths by race are the same deaths.
main_layouts as (
    select
        deaths_source_id,
        layout
    from described
    where reason is null
    group by deaths_source_id, layout
    qualify row_number() over (partition by deaths_source_id order by sum(deaths_read) desc, layout asc) = 1
)

select
    described.* exclude (layout, reason),
    coalesce(described.reason, case
        when
            not list_has_all(main_layouts.layout, described.layout)
            and not list_has_all(described.layout, main_layouts.layout)
            then 'another division of the same deaths'
    end) as reason
from described
left join main_layouts on described.deaths_source_id = main_layouts.deaths_source_id
