-- What the views and the publishing rule need of each dataset as a whole.
with

datasets as (select * from {{ ref('stg_datasets') }}),

trend_spans as (
    select
        dataset_id,
        any_value(note) as trend_note,
        bool_or(is_seasonal) as is_seasonal,
        count(*) filter (where not is_left_out) as trend_periods
    from {{ ref('int_trend_periods') }}
    group by dataset_id
),

causes as (
    select
        dataset,
        list(definition order by definition) as cause_definitions
    from {{ ref('stg_causes') }}
    where definition is not null
    group by dataset
),

race_ratios as (
    select
        dataset_id,
        max(value) as largest_race_ratio
    from {{ ref('stg_schedules') }}
    where kind = 'race_ratio'
    group by dataset_id
),

local_counts as (
    select
        counts.dataset,
        min(counts.deaths_min) as least_local_count
    from {{ ref('stg_counts') }} as counts
    inner join {{ ref('int_levels') }} as wholes on counts.dataset = wholes.dataset and counts.area != wholes.level
    where
        wholes.dimension = 'area'
        and wholes.is_total
        and counts.deaths_min = counts.deaths_max
        and counts.deaths_min > 0
    group by counts.dataset
)

select
    datasets.dataset,
    datasets.dataset_id,
    datasets.store,
    datasets.match_joinpoint,
    trend_spans.* exclude (dataset_id),
    causes.cause_definitions,
    race_ratios.largest_race_ratio,
    local_counts.least_local_count,
    -- Quantiles are slow to compute, and these are needed often: by degrees of freedom, and by count from 0.
    [t_quantile((1 + datasets.confidence) / 2, df) for df in range(1, trend_spans.trend_periods)] as t_quantiles,
    [formula.poisson_limits(n, n, datasets.confidence) for n in cast(range(100) as double[])] as poisson_limits
from datasets
left join trend_spans on datasets.dataset_id = trend_spans.dataset_id
left join causes on datasets.dataset = causes.dataset
left join race_ratios on datasets.dataset_id = race_ratios.dataset_id
left join local_counts on datasets.dataset = local_counts.dataset
