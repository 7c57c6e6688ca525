-- Each set of bands that some group of a block is measured in.
with

bands as (select * from {{ ref('int_bands') }} where formula.is_for_cells(banding)),

rebanded as (select * from {{ ref('int_rebanded_cells') }}),

blocks as (select * from {{ ref('int_blocks') }}),

layouts as (
    select
        layout_id,
        block_id,
        age_from,
        age_to
    from bands
    union
    select
        layout_id,
        block_id,
        age_from,
        age_to
    from rebanded
)

select
    layouts.*,
    blocks.dataset_id
from layouts
inner join blocks on layouts.block_id = blocks.block_id
