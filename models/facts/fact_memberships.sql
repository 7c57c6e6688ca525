-- Each stratum's named level in each dimension, with its total there.
with

stratum_levels as (select * from {{ ref('int_stratum_levels') }}),

levels as (select * from {{ ref('int_levels') }}),

-- An index of inequality runs over the finest levels of a dimension, if they do not overlap and have a population.
indexed as (
    select
        dataset_id,
        dimension,
        count(*) as level_count,
        count(distinct position) = count(*) as is_ordered
    from levels
    where is_finest and has_deaths and shared_levels >= 2 and not has_overlap and not is_undecided
    group by all
    having count(*) >= 2
)

select
    levels.dataset,
    stratum_levels.stratum_id,
    stratum_levels.total_stratum_id,
    levels.dimension,
    levels.level,
    levels.level_id,
    levels.position,
    levels.is_social,
    levels.is_finest and indexed.dimension is not null as is_indexed,
    -- Where the levels depend on another dimension's, as counties do on their zone, each total has its own number.
    if(levels.partner_orders is null, indexed.level_count, null) as level_count,
    indexed.is_ordered
from stratum_levels
inner join levels on stratum_levels.level_id = levels.level_id
left join indexed on levels.dataset_id = indexed.dataset_id and levels.dimension = indexed.dimension
where levels.is_named
