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
        counts.dataset,
        counts.period,
        counts.cause,
        strata.stratum_id,
        unnest(counts.death_ages) as at_age
    from counts
    inner join {{ ref('int_input_strata') }} as given
        on counts.dataset = given.dataset and counts.stratum_labels = given.stratum_labels
    inner join {{ ref('int_strata') }} as strata on given.level_ids = strata.level_ids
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
