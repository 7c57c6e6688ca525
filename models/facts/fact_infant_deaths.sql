-- The deaths of infants in each block and stratum as ranges, with every roll-up.
with

infant_rows as (select * from {{ ref('int_infant_rows') }} where has_deaths and deaths_min is not null),

-- The roll-ups keep bandings apart, so each measure is one. A death of unknown days may be in either part.
given as (
    select
        block_id,
        stratum_id,
        0 as age_from,
        cast(null as double) as substitute_population,
        unnest(['infant', 'neonatal', 'postneonatal']) as banding,
        unnest([infant_rows.deaths_min, neonatal, postneonatal]) as deaths_min,
        unnest([infant_rows.deaths_max, infant_rows.deaths_max - postneonatal, infant_rows.deaths_max - neonatal])
            as deaths_max
    from infant_rows
),

rolled_up as ({{ roll_up('given', 'deaths') }})

select
    blocks.dataset,
    block_id,
    stratum_id,
    banding as measure,
    deaths_min,
    deaths_max
from rolled_up
inner join {{ ref('int_blocks') }} as blocks using (block_id)
