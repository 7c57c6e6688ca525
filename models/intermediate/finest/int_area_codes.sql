-- Each area's FIPS code, from its file or else its label, and its state's ISO code.
{{ config(materialized='ephemeral') }}

with

areas as (select * from {{ ref('int_levels') }} where dimension = 'area'),

states as (select * from {{ ref('states') }}),

-- A county is known by its name with its state's, or by its code.
counties as (
    select
        counties.fips,
        unnest([
            lower(counties.name || ', ' || states.abbrev),
            lower(counties.name || ', ' || states.name),
            'code 0' || counties.fips
        ]) as label
    from {{ ref('counties') }} as counties
    inner join states on counties.fips[1:2] = states.fips
),

coded as (
    select
        named.dataset,
        named.level as area,
        named.parent as area_parent,
        coalesce(named.code, max(counties.fips)) as area_code
    from (
        select
            *,
            unnest([lower(level), 'code ' || lpad(level[1:6], 6, '0')]) as known_as
        from areas
    ) as named
    left join counties on named.known_as = counties.label
    group by named.dataset, named.level, named.parent, named.code
)

select
    coded.*,
    'US-' || states.abbrev as state_code
from coded
left join states on coded.area_code[1:2] = states.fips and len(coded.area_code) in (2, 5)
