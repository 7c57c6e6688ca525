-- The births of each block and stratum, with every roll-up. They are summed as a population is.
with

given as (
    select
        block_id,
        stratum_id,
        'shared' as banding,
        0 as age_from,
        births as population,
        0 as population_variance
    from {{ ref('int_infant_rows') }}
    where births is not null
),

rolled_up as ({{ roll_up('given', 'population', may_hold_totals=true) }})

select
    blocks.dataset,
    block_id,
    stratum_id,
    population as births
from rolled_up
inner join {{ ref('int_blocks') }} as blocks using (block_id)
