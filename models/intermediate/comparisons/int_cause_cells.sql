-- Each cause's deaths on the bands of all causes.
with

groups as (select * from {{ ref('int_groups') }}),

cells as not materialized (select * from {{ ref('int_cells') }}),

bands as (select * from {{ ref('int_layouts') }}),

causes as (
    select
        groups.group_id as cause_id,
        groups.all_causes_id as group_id,
        groups.layout_id as cause_layout,
        overall.layout_id,
        groups.age_from = overall.age_from and groups.age_to = overall.age_to
        and groups.no_deaths_at is null and groups.age_problem is null
        and groups.has_counts = overall.has_counts as is_usable
    from groups
    inner join groups as overall on groups.all_causes_id = overall.group_id
    where groups.cause != 'All' and not groups.is_detail
),

links as (
    select distinct
        cause_layout,
        layout_id
    from causes
),

shared_cuts as (
    select
        links.cause_layout,
        links.layout_id,
        bands.age_from
    from links
    inner join bands on links.layout_id = bands.layout_id
    semi join bands as own on links.cause_layout = own.layout_id and bands.age_from = own.age_from
),

by_band as (
    select
        causes.cause_id,
        shared_cuts.age_from as band,
        sum(cells.deaths_min) as deaths_min,
        sum(cells.deaths_max) as deaths_max,
        sum(cells.population) as population
    from cells
    inner join causes on cells.group_id = causes.cause_id
    asof left join shared_cuts
        on
            causes.cause_layout = shared_cuts.cause_layout and causes.layout_id = shared_cuts.layout_id
            and cells.age_from >= shared_cuts.age_from
    where causes.is_usable
    group by all
),

overall_cells as (
    select
        causes.cause_id,
        shared_cuts.age_from as band,
        cells.*,
        -- A cause's share is of the recorded deaths, not of those that an official rate implies.
        (cells.deaths_min + cells.deaths_max) / 2 / if(cells.is_official, cells.death_weight, 1) as deaths
    from cells
    inner join causes on cells.group_id = causes.group_id
    asof left join shared_cuts
        on
            causes.cause_layout = shared_cuts.cause_layout and causes.layout_id = shared_cuts.layout_id
            and cells.age_from >= shared_cuts.age_from
),

-- Where a cause has wider bands than all causes, its share of deaths is the same across the wider band.
spread as (
    select
        overall_cells.*,
        count(*) over wider > 1 as is_spread,
        if(is_spread, coalesce(overall_cells.deaths / nullif(sum(overall_cells.deaths) over wider, 0), 0), 1)
        * if(overall_cells.has_counts, 1, sum(overall_cells.population) over wider / by_band.population) as share,
        by_band.deaths_min * share as cause_min,
        by_band.deaths_max * share as cause_max
    from overall_cells
    left join by_band on overall_cells.cause_id = by_band.cause_id and overall_cells.band = by_band.band
    window wider as (partition by overall_cells.cause_id, overall_cells.band)
)

select
    cause_id,
    group_id,
    age_from,
    age_to,
    deaths as all_deaths,
    population,
    cause_min,
    cause_max,
    is_spread
from spread
