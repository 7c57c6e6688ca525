-- Each band of a rebanded group, with the start of the wider band that it joins.
with

rebanded as (
    select distinct
        rebanded_id,
        group_id,
        layout_id,
        ages
    from {{ ref('int_rebandings') }}
),

cells as (select * from {{ ref('int_cells') }})

select
    rebanded.rebanded_id,
    rebanded.layout_id,
    cells.group_id,
    cells.whole_span_id,
    cells.age_from,
    list_max(list_filter(rebanded.ages, lambda age: age <= cells.age_from)) as wider_from
from cells
inner join rebanded on cells.group_id = rebanded.group_id
