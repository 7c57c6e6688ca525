-- The slots that facts fall into: a block's bands, its unknown ages and its total, for each source of the block.
with

blocks as (select * from {{ ref('int_blocks') }}),

-- An age group has some of the whole span's bands, and takes their counts.
bands as (
    select * exclude (dataset_id, is_clean, layout_id) from {{ ref('int_bands') }}
    where block_id in (select whole_block_id from blocks)
),

slots as (
    select * from bands
    union all by name
    select distinct
        bands.* exclude (age_from, age_to),
        stand_ins.age as age_from,
        stand_ins.age + 1 as age_to
    from bands
    inner join blocks on bands.block_id = blocks.block_id
    cross join (select unnest([formula.unknown_age(), formula.all_ages()]) as age) as stand_ins
    where not blocks.is_restricted and not starts_with(bands.banding, 'own')
),

sourced as (
    select
        slots.*,
        'deaths' as kind,
        blocks.death_sources as sources,
        blocks.absent_is_zero,
        blocks.cause = 'All' as can_merge_rates
    from slots
    inner join blocks on slots.block_id = blocks.block_id
    where slots.banding != 'population'
    union all by name
    select
        slots.*,
        'population' as kind,
        blocks.population_sources as sources
    from slots
    inner join blocks on slots.block_id = blocks.block_id
    where slots.banding != 'deaths' and slots.block_id = slots.population_block_id
)

select
    * exclude (sources, population_block_id),
    unnest(sources) as source_id,
    -- A slot is full when every pooled year has each of its ages once.
    len(sources) * (age_to - age_from) as full_width
from sourced
