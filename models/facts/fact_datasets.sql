-- What the views need of each dataset as a whole.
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
        list(struct_pack(cause, definition) order by cause) as cause_definitions
    from {{ ref('stg_causes') }}
    where definition is not null
    group by dataset
)

select
    datasets.dataset,
    datasets.dataset_id,
    datasets.store,
    datasets.match_joinpoint,
    trend_spans.* exclude (dataset_id),
    causes.cause_definitions,
    -- Quantiles are slow to compute, and these are asked for again and again: by degrees of freedom, and by count from 0.
    [t_quantile((1 + datasets.confidence) / 2, df) for df in range(1, trend_spans.trend_periods)] as t_quantiles,
    [formula.poisson_limits(n, n, datasets.confidence) for n in cast(range(100) as double[])] as poisson_limits
from datasets
left join trend_spans on datasets.dataset_id = trend_spans.dataset_id
left join causes on datasets.dataset = causes.dataset
