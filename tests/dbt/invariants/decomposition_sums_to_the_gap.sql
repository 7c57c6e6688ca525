with

sums as (
    select
        {{ group_columns() }},
        dimension,
        reference,
        sum(years) as years
    from {{ ref('life_expectancy_decomposition') }}
    where cause = 'All' and {{ is_checked() }}
    group by all
),

gaps as (select * from {{ ref('gaps') }} where cause = 'All' and {{ is_checked() }})

select sums.*
from sums
inner join gaps using ({{ group_columns() }}, dimension, reference)
where round(gaps.life_expectancy_gap + sums.years, 8) is distinct from 0 * gaps.life_expectancy_gap
