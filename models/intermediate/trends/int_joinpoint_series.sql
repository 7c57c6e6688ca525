-- The series that joinpoints are fitted to, each as lists in order of time.
with

lines as (select * from {{ ref('int_trend_lines') }} where figures is not null and slope is not null),

datasets as (select * from {{ ref('stg_datasets') }}),

seasonal as (select distinct dataset_id from {{ ref('int_trend_periods') }} where is_seasonal)

select
    lines.trend_id,
    lines.confidence,
    lines.least_scatter,
    seasonal.dataset_id is not null as is_seasonal,
    -- A search would take the seasons for turns.
    coalesce(datasets.joinpoints, if(is_seasonal, 0, null)) as fixed_joinpoints,
    list_filter(lines.figures, lambda each: each.w is not null) as fitted,
    list_transform(fitted, lambda each: each.group_id) as group_ids,
    list_transform(fitted, lambda each: each.x) as xs,
    list_transform(fitted, lambda each: each.y) as ys,
    list_transform(fitted, lambda each: each.w) as ws
from lines
inner join datasets on lines.dataset_id = datasets.dataset_id
left join seasonal on lines.dataset_id = seasonal.dataset_id
