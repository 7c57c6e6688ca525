-- Each stratum that adds into another, and whether its deaths and its people are summed there.
with

summands as (select * from {{ ref('int_summands') }}),

unmatched as (select * from {{ ref('int_unmatched_totals') }})

select
    summands.*,
    unmatched.level_id is null as sums_deaths,
    summands.divides_people and unmatched.stops_population is not true as sums_population
from summands
left join unmatched on summands.parent_level_id = unmatched.level_id and summands.depth > 0
