-- The levels that an index of inequality runs over: each one's figure, share of the people and rank among them.
{{ config(materialized='ephemeral') }}

with

groups as (select * from {{ ref('int_groups') }}),

memberships as (select * from {{ ref('int_memberships') }}),

rebandings as (select * from {{ ref('int_rebandings') }}),

levels as (select * from {{ ref('int_levels') }} where is_finest),

estimates as (
    select * from {{ ref('int_estimates') }} where measure in ('adjusted_rate', 'ypll_rate', 'life_expectancy')
),

-- Dimensions whose levels do not overlap and have a population.
axes as (
    select
        dataset_id,
        dimension,
        count(*) as level_count,
        count(distinct position) = count(*) as is_ordered
    from levels
    where has_deaths and shared_levels >= 2 and not has_overlap and not is_undecided
    group by all
    having count(*) >= 2
),

shares as (
    select
        memberships.total_id,
        memberships.group_id,
        memberships.dimension,
        memberships.level,
        if(levels.partner_orders is null, axes.level_count, count(*) over whole) as level_count,
        axes.is_ordered,
        groups.confidence,
        coalesce(groups.population, groups.banded_population) as people,
        people / nullif(sum(people) over whole, 0) as p,
        -- The level's mid-rank in the cumulative population, about the middle.
        (sum(people) over (whole order by levels.position, levels.level_id) - people / 2)
        / nullif(sum(people) over whole, 0) - 0.5 as x
    from memberships
    inner join levels on memberships.level_id = levels.level_id
    inner join axes on memberships.dataset_id = axes.dataset_id and memberships.dimension = axes.dimension
    inner join groups on memberships.group_id = groups.group_id
    window whole as (partition by memberships.total_id, memberships.dimension)
)

select
    shares.* exclude (people),
    estimates.measure,
    estimates.standard,
    estimates.estimate as y,
    -- Hidden counts add the variance of a figure that could lie anywhere in its range.
    sqrt(pow(estimates.se, 2) + pow(estimates.high - estimates.low, 2) / 12) as se,
    estimates.reliable,
    if(estimates.measure = 'life_expectancy', -1, 1) as badness,
    case
        when y is null then say.about(shares.level, estimates.note)
        when shares.p is null then say.note('no_population', shares.level || ': no population.')
    end as problem
from shares
left join rebandings
    on shares.group_id = rebandings.group_id and 'levels of ' || shares.dimension = rebandings.comparison
inner join estimates on coalesce(rebandings.rebanded_id, shares.group_id) = estimates.group_id
where shares.level_count > 1
