-- Death records, counted by year of age, for the causes in which every death of known age has one.
with

counts as (
    select
        dataset,
        period,
        cause,
        death_ages,
        coalesce(list_sum([each.deaths for each in death_ages]), 0) = deaths_min
        or age_from = formula.unknown_age() as is_complete,
        {{ named_stratum_labels() }} as stratum_labels
    from {{ ref('stg_counts') }}
    where
        is_deaths and dataset in (
            select others.dataset from {{ ref('stg_counts') }} as others where others.death_ages is not null
        )
    qualify bool_and(is_complete is true) over (partition by dataset, cause)
),

cells as (
    select
        dataset,
        period,
        cause,
        stratum_id,
        unnest(death_ages) as at_age
    from ({{ with_stratum_ids('counts') }})
)

select
    dataset,
    cause,
    period,
    stratum_id,
    at_age.age,
    sum(at_age.deaths) as deaths
from cells
group by all
order by dataset, cause, period, stratum_id
