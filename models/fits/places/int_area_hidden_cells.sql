-- Each area's hidden counts as the source hid them: a sum over sexes or races gives way to its parts.
{{ config(materialized='ephemeral') }}

with

members as (select * from {{ ref('int_banded_areas') }}),

own_groups as (select * from {{ measured_groups() }} where has_hidden and group_id in (select own_id from members)),

own as (select * from {{ cells_of('own_groups') }} where deaths_min < deaths_max),

finest as (
    select * replace (root_id as group_id)
    from {{ ref('int_groups') }}
    where has_hidden and is_finest and root_id in (select own_id from members)
),

parts as (
    select
        group_id,
        age_from,
        cells.population,
        cells.deaths_min,
        cells.deaths_max
    from {{ cells_of('finest') }} as cells
    inner join own using (group_id, age_from, age_to)
    where cells.deaths_min < cells.deaths_max
    window band as (partition by group_id, age_from)
    qualify
        bool_and(coalesce(cells.population, 0) > 0) over band
        and abs(sum(cells.deaths_max - cells.deaths_min) over band - (own.deaths_max - own.deaths_min)) < 1e-6
)

select * from parts
union all
select
    group_id,
    age_from,
    population,
    deaths_min,
    deaths_max
from own
anti join parts using (group_id, age_from)
