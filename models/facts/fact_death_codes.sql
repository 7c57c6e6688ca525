-- Death records, counted by their underlying code and their set of mentions, for causes that a question defines.
with

counts as (
    select
        dataset,
        period,
        age_from,
        death_codes,
        {{ named_stratum_labels() }} as stratum_labels
    from {{ ref('stg_counts') }}
    where death_codes is not null
),

cells as (
    select
        dataset,
        period,
        stratum_id,
        age_from,
        unnest(death_codes) as kind
    from ({{ with_stratum_ids('counts') }})
)

select
    dataset,
    period,
    stratum_id,
    age_from,
    kind.code,
    kind.mentions,
    kind.is_pending,
    kind.deaths
from cells
order by dataset, kind.code, period
