-- The official life tables' rates, in the bands of the groups that they are for.
with

official as (select * from {{ ref('int_official_bands') }}),

groups as (select * from {{ ref('int_group_ids') }})

select
    groups.dataset,
    block_id,
    stratum_id,
    list(struct_pack(official.age_from, official.rate)) as rates
from groups
inner join official using (block_id, stratum_id, banding)
group by all
