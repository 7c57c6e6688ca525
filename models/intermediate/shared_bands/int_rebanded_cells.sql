-- The cells of the rebanded groups. A band is complete or NULL.
with

band_merges as (select * from {{ ref('int_band_merges') }}),

cells as (select * from {{ ref('int_cells') }}),

blocks as (select * from {{ ref('int_blocks') }}),

merged as (
    select
        band_merges.rebanded_id as group_id,
        band_merges.rebanded_id as whole_span_id,
        band_merges.layout_id,
        cells.block_id,
        band_merges.wider_from as age_from,
        max(cells.age_to) as age_to,
        -- One cause's rates have no life table to stand for their population, and so cannot be merged.
        count(cells.deaths_min) = count(*) and (bool_and(cells.has_counts) or blocks.cause = 'All' or count(*) = 1)
            as is_complete,
        if(is_complete, sum(cells.deaths_min), null) as deaths_min,
        if(is_complete, sum(cells.deaths_max), null) as deaths_max,
        if(count(cells.population) = count(*), sum(cells.population), null) as population,
        sum(cells.population_variance) as population_variance,
        bool_and(cells.has_counts) as has_counts,
        weighted_avg(cells.death_weight, coalesce(cells.deaths_max, 0) + 1e-9) as death_weight,
        bool_or(cells.is_official) as is_official
    from cells
    inner join band_merges on cells.group_id = band_merges.group_id and cells.age_from = band_merges.age_from
    inner join blocks on cells.block_id = blocks.block_id
    group by band_merges.rebanded_id, band_merges.layout_id, cells.block_id, band_merges.wider_from, blocks.cause
)

select * exclude (is_complete) from merged
