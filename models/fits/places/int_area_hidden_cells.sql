-- Each area's hidden counts as the source hid them: a sum over sexes or races gives way to its parts.
{{ config(materialized='ephemeral') }}

with

members as (select * from {{ ref('int_banded_areas') }}),

groups as (select * from {{ ref('int_groups') }} where has_hidden),

cells as (select * from {{ cells_of(measured_groups() ~ ' where has_hidden') }} where deaths_min < deaths_max),

own as (select * from cells semi join members on cells.group_id = members.own_id),

parts as (
    select
        own.group_id,
        own.age_from,
        cells.population,
        cells.deaths_min,
        cells.deaths_max
    from own
    inner join groups on own.group_id = groups.root_id and groups.is_finest
    inner join cells on groups.group_id = cells.group_id and own.age_from = cells.age_from and own.age_to = cells.age_to
    window band as (partition by own.group_id, own.age_from)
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
