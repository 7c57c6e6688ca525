-- Each cell with its weights. Where the standard is coarser, the cells in one of its bands share a population.
{{ config(materialized='ephemeral') }}

with

hints as (select * from {{ ref('int_hidden_counts') }}),

-- Only where the user's life table is by sex.
years_by_sex as (
    select
        groups.group_id,
        remaining.age_from,
        remaining.yll_years
    from {{ ref('int_remaining_years') }} as remaining
    inner join {{ ref('int_measured_groups') }} as groups
        on remaining.layout_id = groups.layout_id and remaining.sex = groups.sex
    where remaining.sex != 'All'
),

cells as not materialized (
    select
        cells.*,
        hints.hint,
        years_by_sex.yll_years as years_of_sex
    from {{ ref('int_measured_cells') }} as cells
    left join hints on cells.whole_span_id = hints.group_id and cells.age_from = hints.age_from
    left join years_by_sex on cells.group_id = years_by_sex.group_id and cells.age_from = years_by_sex.age_from
),

weights as not materialized (select * from {{ ref('int_band_weights') }}),

merged as (
    select
        cells.group_id,
        weights.standard,
        weights.as_wonder,
        weights.band_from,
        case when count(cells.population) = count(*) then sum(cells.population) end as population,
        sum(cells.population_variance) as population_variance,
        sum(cells.deaths_min + cells.deaths_max) / 2 as deaths
    from cells
    inner join weights on cells.layout_id = weights.layout_id and cells.age_from = weights.age_from
    where weights.merged_bands > 1
    group by all
)

select
    cells.*,
    weights.* exclude (layout_id, age_from, yll_years),
    coalesce(cells.years_of_sex, weights.yll_years) as yll_years,
    1e5 / nullif(cells.population, 0) as per_100k,
    (cells.deaths_min + cells.deaths_max) / 2 as band_deaths,
    formula.dispersion(cells.death_weight, band_deaths, cells.population, cells.population_variance) as dispersion
from cells
inner join weights on cells.layout_id = weights.layout_id and cells.age_from = weights.age_from
where weights.merged_bands = 1
union all
select
    cells.*,
    weights.* exclude (layout_id, age_from, yll_years),
    coalesce(cells.years_of_sex, weights.yll_years) as yll_years,
    1e5 / nullif(merged.population, 0) as per_100k,
    merged.deaths as band_deaths,
    formula.dispersion(cells.death_weight, band_deaths, merged.population, merged.population_variance) as dispersion
from cells
inner join weights on cells.layout_id = weights.layout_id and cells.age_from = weights.age_from
inner join merged
    on
        cells.group_id = merged.group_id and weights.standard = merged.standard
        and weights.as_wonder = merged.as_wonder and weights.band_from = merged.band_from
where weights.merged_bands > 1
