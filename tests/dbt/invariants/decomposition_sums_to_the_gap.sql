with

life_expectancy as (select * from {{ ref('int_life_expectancy') }} where is_whole),

sums as (
    select
        own_id,
        dimension,
        their_id,
        sum(years) as years
    from {{ ref('int_arriaga') }}
    group by all
)

select sums.*
from sums
inner join life_expectancy as own on sums.own_id = own.group_id
inner join life_expectancy as theirs on sums.their_id = theirs.group_id
where round(own.estimate - theirs.estimate - sums.years, 8) is distinct from 0 * own.estimate * theirs.estimate
