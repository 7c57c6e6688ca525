-- The strata that each of int_own_bandings needs: those that have it, and all their parts.
with recursive

own as (select * from {{ ref('int_own_bandings') }}),

summands as (select * from {{ ref('int_summands') }}),

given as (select * from {{ ref('int_given_ages') }} where kind = 'deaths'),

sources as (
    select
        block_id,
        unnest(death_sources) as source_id
    from {{ ref('int_blocks') }}
),

members as (
    select
        block_id,
        banding,
        uncut,
        stratum_id
    from own
    union
    select
        members.block_id,
        members.banding,
        members.uncut,
        summands.stratum_id
    from members
    inner join summands on members.stratum_id = summands.parent_stratum_id
)

select
    members.block_id,
    members.banding,
    members.stratum_id,
    count(given.source_id) > 0 as has_deaths,
    coalesce(bit_or(given.in_own_bands) & ~members.uncut != 0, false) as has_wider_bands
from members
inner join sources on members.block_id = sources.block_id
left join given on sources.source_id = given.source_id and members.stratum_id = given.stratum_id
group by members.block_id, members.banding, members.stratum_id, members.uncut
