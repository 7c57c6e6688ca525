-- The variance for each death, in the cells of a cause in which some deaths count as half of one.
-- Each of those adds a half to the count, and a quarter to its variance.
with

blocks as (select * from {{ ref('int_blocks') }} where age_group is null),

deaths as not materialized (select * from {{ ref('int_deaths') }}),

pairs as (
    select
        own.block_id,
        halved.block_id as halved_block_id
    from {{ ref('stg_causes') }} as causes
    inner join blocks as own on causes.dataset = own.dataset and causes.cause = own.cause
    inner join blocks as halved
        on own.all_causes_block_id = halved.all_causes_block_id and causes.half_of = halved.cause
)

select
    own.block_id,
    own.stratum_id,
    own.banding,
    own.age_from,
    greatest(0.5, 1 - halved.deaths_min / 4 / own.deaths_min) as variance_per_death
from pairs
inner join deaths as own on pairs.block_id = own.block_id
inner join deaths as halved
    on
        pairs.halved_block_id = halved.block_id and own.stratum_id = halved.stratum_id
        and own.banding = halved.banding and own.age_from = halved.age_from
where own.deaths_min > 0 and halved.deaths_min > 0
