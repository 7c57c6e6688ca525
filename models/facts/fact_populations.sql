-- The people of each stratum by age band, with every roll-up. Causes whose bands are the same share one row.
with

population as not materialized (select * from {{ ref('int_population') }}),

blocks as (select * from {{ ref('int_blocks') }}),

own_bandings as (select * from {{ ref('int_own_bandings') }}),

shared as (select distinct
    block_id,
    population_block_id
from {{ ref('int_bands') }} where banding = 'shared'),

kept as (
    select * from population where banding = 'shared'
    union all by name
    select * from population semi join own_bandings using (block_id, stratum_id, banding)
    union all by name
    -- A total for all ages is kept with the shared bands.
    select population.* replace (own_bandings.block_id as block_id, own_bandings.banding as banding)
    from population
    inner join shared on population.block_id = shared.population_block_id
    inner join
        own_bandings
        on shared.block_id = own_bandings.block_id and population.stratum_id = own_bandings.stratum_id
    where population.banding = 'shared' and population.age_from = formula.all_ages()
),

listed as (
    select
        block_id,
        stratum_id,
        banding,
        list(struct_pack(
            age_from := cast(age_from as integer),
            population,
            population_variance := cast(population_variance as double)
        )) as population
    from kept
    group by all
)

select
    blocks.dataset,
    formula.group_id(listed.block_id, listed.stratum_id) as group_id,
    listed.banding,
    listed.population
from listed
inner join blocks on listed.block_id = blocks.block_id
inner join {{ ref('int_strata') }} as strata on listed.stratum_id = strata.stratum_id
-- As in fact_groups.
order by strata.level_ids[1], listed.stratum_id, listed.block_id
