-- Each dataset with its settings, its dimensions and the costly analyses that ran.
with

datasets as (select * from {{ ref('stg_datasets') }}),

levels as (select * from {{ ref('int_levels') }}),

block_ids as (select * from {{ ref('int_block_ids') }}),

analyses as (select * from {{ ref('int_analyses') }}),

-- Each dimension that has a level beside its total, as its reference level.
axes as (
    select * from levels
    qualify level_id = reference_level_id and count(*) over (partition by dataset_id, dimension) > 1
    union all by name
    select distinct
        dataset_id,
        'period' as dimension,
        'All' as total
    from block_ids
    where period != 'All'
    union all by name
    select distinct
        dataset_id,
        'age_group' as dimension,
        99 as dimension_order,
        'All' as total
    from block_ids
    where age_group is not null
),

listed as (
    select
        dataset_id,
        string_agg(dimension, ', ' order by dimension_order nulls first) as dimensions,
        string_agg(dimension || '=' || level, '; ' order by dimension_order) filter (where dimension != 'cause')
            as reference_groups,
        string_agg(dimension || '=' || total, '; ' order by dimension_order) filter (where total != 'All') as totals
    from axes
    group by all
),

ran as (
    select
        dataset_id,
        string_agg(analysis, ', ' order by analysis) as analyses
    from analyses
    where runs
    group by all
)

select
    datasets.* exclude (
        dataset_id,
        run,
        skip,
        store,
        default_cause,
        age_groups,
        open_age,
        pools,
        life_table_method,
        reliability,
        risk_groups,
        joinpoints, trend_leave_out, baseline, baseline_trend, excess_span, match_joinpoint, confirmed,
        months_from, as_of, provisional_from, pending_from, reference_period, unknown_ages
    )
    replace (array_to_string(datasets.standards, ', ') as standards),
    listed.dimensions,
    listed.reference_groups,
    listed.totals,
    ran.analyses,
    datasets.default_cause,
    nullif(array_to_string(datasets.age_groups, ', '), '') as age_groups,
    datasets.open_age,
    nullif(array_to_string(datasets.pools, ', '), '') as pools,
    datasets.life_table_method,
    datasets.reliability,
    datasets.risk_groups,
    datasets.joinpoints,
    nullif(array_to_string(datasets.trend_leave_out, ', '), '') as trend_leave_out,
    nullif(array_to_string(datasets.baseline, ', '), '') as baseline,
    datasets.baseline_trend,
    nullif(array_to_string(datasets.excess_span, ', '), '') as excess_span,
    datasets.match_joinpoint,
    datasets.months_from,
    datasets.as_of,
    datasets.provisional_from,
    datasets.pending_from,
    datasets.reference_period,
    datasets.unknown_ages
from datasets
left join listed on datasets.dataset_id = listed.dataset_id
left join ran on datasets.dataset_id = ran.dataset_id
