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
        counts.dataset,
        counts.period,
        strata.stratum_id,
        counts.age_from,
        unnest(counts.death_codes) as kind
    from counts
    inner join {{ ref('int_input_strata') }} as given
        on counts.dataset = given.dataset and counts.stratum_labels = given.stratum_labels
    inner join {{ ref('int_strata') }} as strata on given.level_ids = strata.level_ids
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
