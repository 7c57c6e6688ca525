-- The cells of the rebanded groups. A band is complete or NULL.
with

rebanded as (select distinct
    rebanded_id,
    group_id,
    layout_id,
    ages
from {{ ref('int_rebandings') }}),

groups as (select * from {{ ref('int_groups') }})

select
    rebanded.rebanded_id,
    rebanded.group_id,
    rebanded.layout_id,
    groups.block_id,
    [
        formula.merged_cell(
            band,
            -- One cause's rates have no life table to stand for their population, and so cannot be merged.
            list_bool_and([c.has_counts for c in band]) or groups.cause = 'All' or len(band) = 1
        ) for band in formula.cut_at(groups.cells, rebanded.ages)
    ] as cells
from groups
inner join rebanded on groups.group_id = rebanded.group_id
