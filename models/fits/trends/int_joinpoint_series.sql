-- The series that joinpoints are fitted to, each as lists in order of time.
with

lines as (select * from {{ ref('int_trend_lines') }} where slope is not null),

datasets as (select * from {{ ref('stg_datasets') }})

select
    lines.trend_id,
    datasets.confidence,
    lines.least_scatter,
    lines.is_seasonal,
    -- A search would take the seasons for turns.
    coalesce(datasets.joinpoints, if(lines.is_seasonal, 0, null)) as fixed_joinpoints,
    list_filter(lines.figures, lambda each: each.w is not null) as fitted,
    list_transform(fitted, lambda each: each.group_id) as group_ids,
    list_transform(fitted, lambda each: each.x) as xs,
    list_transform(fitted, lambda each: each.y) as ys,
    list_transform(fitted, lambda each: each.w) as ws
from lines
inner join datasets on lines.dataset_id = datasets.dataset_id
