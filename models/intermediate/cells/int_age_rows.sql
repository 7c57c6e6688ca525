-- The age rows that facts fall into: a block's bands, its unknown ages and its total, for each source of the block.
with

blocks as (select * from {{ ref('int_blocks') }}),

-- An age group has some of the whole span's bands, and takes their counts.
bands as (
    select * exclude (dataset_id, is_clean, layout_id) from {{ ref('int_bands') }}
    where block_id in (select whole_block_id from blocks)
),

age_rows as (
    select * from bands
    union all by name
    select distinct
        bands.* exclude (age_from, age_to),
        placeholders.age as age_from,
        placeholders.age + 1 as age_to
    from bands
    inner join blocks on bands.block_id = blocks.block_id
    cross join (select unnest([formula.unknown_age(), formula.all_ages()]) as age) as placeholders
    where not blocks.is_restricted and not starts_with(bands.banding, 'own')
),

sourced as (
    select
        age_rows.*,
        'deaths' as kind,
        blocks.death_sources as sources,
        blocks.absent_is_zero,
        blocks.cause = 'All' as can_merge_rates
    from age_rows
    inner join blocks on age_rows.block_id = blocks.block_id
    where age_rows.banding != 'population'
    union all by name
    select
        age_rows.*,
        'population' as kind,
        blocks.population_sources as sources
    from age_rows
    inner join blocks on age_rows.block_id = blocks.block_id
    where age_rows.banding != 'deaths' and age_rows.block_id = age_rows.population_block_id
)

select
    * exclude (sources, population_block_id),
    unnest(sources) as source_id,
    -- An age row is full when every pooled year has each of its ages once.
    len(sources) * (age_to - age_from) as full_width
from sourced
