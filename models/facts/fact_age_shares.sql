-- The age structures that came with rates that have no population.
with

labels as (select * from {{ group_labels() }}),

shares as (
    select
        labels.dataset,
        labels.group_id,
        counts.age_from,
        counts.age_to,
        max(counts.age_share) as age_share
    from {{ ref('stg_counts') }} as counts
    inner join labels using ({{ group_columns() }})
    where counts.age_share is not null
    group by all
)

select
    dataset,
    group_id,
    list(struct_pack(age_from, age_to, age_share)) as shares
from shares
group by all
