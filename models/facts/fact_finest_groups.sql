-- The groups that count each death once, and the totals that may hold deaths which none of them has.
-- This is published, so it must not tell in which groups the parts equal their total.
with

periods as (select * from {{ ref('int_finest_periods') }}),

-- A cause is part of its stratum's total. That is part of the whole dataset's.
chosen as (
    select
        finest.*,
        coalesce(finest.all_causes_id, nullif(finest.top_id, finest.group_id)) as total_id
    from {{ ref('int_finest_groups') }} as finest
    semi join periods
        on
            finest.dataset_id = periods.dataset_id and finest.period = periods.period
            and coalesce(finest.area_id, 0) = periods.area_id
),

sums as (
    select
        total_id,
        sum(deaths_max) as deaths_max
    from chosen
    group by total_id
),

judged as (
    select
        chosen.group_id,
        chosen.total_id,
        chosen.is_crossed and chosen.is_of_a_cause = chosen.is_by_cause as is_finest,
        bool_or(not chosen.is_crossed and chosen.deaths_min > coalesce(sums.deaths_max, 0) + 1e-6)
            over (partition by chosen.dataset_id) as has_more,
        case
            when chosen.is_crossed and not is_finest then ['cause']
            when not chosen.is_crossed and has_more
                then chosen.cross_classification || if(chosen.is_by_cause and not chosen.is_of_a_cause, ['cause'], [])
        end as rest_of
    from chosen
    left join sums on chosen.group_id = sums.total_id
),

-- One group of each dataset is always listed, so that a dataset with nothing to add up is still known.
keyed as (
    select
        listed.dataset,
        groups.block_id,
        groups.stratum_id,
        listed.group_key,
        judged.*
    from {{ ref('int_groups') }} as groups
    inner join
        {{ ref('fact_groups') }} as listed
        on groups.block_id = listed.block_id and groups.stratum_id = listed.stratum_id
    left join judged on groups.group_id = judged.group_id
    qualify judged.group_id is not null or groups.group_id = min(groups.group_id) over (partition by groups.dataset_id)
)

select
    own.dataset,
    own.block_id,
    own.stratum_id,
    own.is_finest,
    total.group_key as part_of,
    own.rest_of
from keyed as own
left join keyed as total on own.total_id = total.group_id and total.rest_of is not null
