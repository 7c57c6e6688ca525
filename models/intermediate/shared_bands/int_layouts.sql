-- Each set of bands that some group of a block is measured in.
with

layouts as (
    select
        layout_id,
        block_id,
        band.age_from,
        band.age_to
    from (select
        *,
        unnest(bands) as band
    from {{ ref('fact_layouts') }})
    union
    select
        layout_id,
        block_id,
        cell.age_from,
        cell.age_to
    from (select
        *,
        unnest(cells) as cell
    from {{ ref('int_rebanded_cells') }})
)

select
    layouts.*,
    blocks.dataset_id,
    blocks.age_from as first_age,
    blocks.age_to as end_age,
    year(blocks.starts_on + cast((blocks.ends_on - blocks.starts_on) // 2 as integer)) as middle_year
from layouts
inner join {{ ref('int_blocks') }} as blocks on layouts.block_id = blocks.block_id
