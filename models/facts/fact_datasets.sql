-- What the views, the questions and the publishing rule need of each dataset as a whole.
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
        list(definition order by definition) filter (where definition is not null) as cause_definitions,
        bool_or(formula.is_icd9(codes)) filter (where definition is not null) as is_icd9
    from {{ ref('stg_causes') }}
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

-- The months of a year repeat its deaths.
months as (select * from {{ ref('int_periods') }} where is_from_months and kind = 'month'),

records as (select * from {{ ref('fact_death_codes') }} anti join months using (dataset, period)),

coded as (
    select
        dataset,
        sum(deaths) as deaths,
        count(mentions) = count(*) as has_mentions,
        bool_or(code < 'A') as is_icd9
    from records
    group by dataset
),

codes as (
    select
        dataset,
        list(code order by code) as codes
    from (
        select
            dataset,
            unnest(mentions) as code
        from records
        union
        select
            dataset,
            code
        from records
    )
    where code is not null
    group by dataset
),

deaths_read as (
    select
        dataset,
        sum(deaths_read) as deaths
    from {{ ref('int_input_groups') }}
    group by dataset
),

formats as (
    select
        dataset,
        bool_or(format in ('list of deaths', 'IJE mortality records', 'NCHS multiple-cause records')) as has_records
    from ({{ input_table('sources') }})
    group by dataset
),

reference_rates as (select distinct dataset_id from {{ ref('stg_schedules') }} where kind = 'reference_rate'),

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
    datasets.confidence,
    datasets.reliability,
    datasets.standards,
    datasets.ypll_age,
    datasets.intervals,
    datasets.match_wonder,
    datasets.absent_is_zero,
    reference_rates.dataset_id is not null as has_reference_rates,
    (formats.has_records and datasets.absent_is_zero) is true as is_of_records,
    -- A cause can be counted by its codes only if every death has a row of them.
    (coded.deaths = deaths_read.deaths) is true as has_codes,
    has_codes and coded.has_mentions as has_mentions,
    coalesce(coded.is_icd9, causes.is_icd9, false) as is_icd9,
    codes.codes as known_codes,
    trend_spans.* exclude (dataset_id),
    causes.cause_definitions,
    race_ratios.largest_race_ratio,
    local_counts.least_local_count,
    -- Quantiles are slow to compute, and these are needed often: by degrees of freedom, and by count from 0.
    [formula.t_inverse((1 + datasets.confidence) / 2, df) for df in range(1, trend_spans.trend_periods)]
        as t_quantiles,
    [formula.poisson_limits(n, n, datasets.confidence) for n in cast(range(100) as double[])] as poisson_limits
from datasets
left join trend_spans on datasets.dataset_id = trend_spans.dataset_id
left join causes on datasets.dataset = causes.dataset
left join race_ratios on datasets.dataset_id = race_ratios.dataset_id
left join local_counts on datasets.dataset = local_counts.dataset
left join coded on datasets.dataset = coded.dataset
left join codes on datasets.dataset = codes.dataset
left join deaths_read on datasets.dataset = deaths_read.dataset
left join formats on datasets.dataset = formats.dataset
left join reference_rates on datasets.dataset_id = reference_rates.dataset_id
