-- Each block's age bands: those that all its series share, and the finer ones that some strata have of their own.
with

bands as (select * from {{ ref('int_bands') }} where formula.is_for_cells(banding)),

blocks as (select * from {{ ref('int_blocks') }}),

wholes as (select distinct
    block_id,
    banding,
    population_block_id
from bands)

select
    blocks.dataset,
    bands.block_id,
    bands.banding,
    bands.layout_id,
    wholes.population_block_id,
    list(
        struct_pack(
            age_from := cast(bands.age_from as integer), age_to := cast(bands.age_to as integer), bands.is_clean
        )
        order by bands.age_from
    ) as bands
from bands
inner join blocks on bands.block_id = blocks.block_id
inner join wholes on blocks.whole_block_id = wholes.block_id and bands.banding = wholes.banding
group by all
