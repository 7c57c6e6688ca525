-- What each dataset's deaths and populations seem to be rounded to.
with

counts as (select * from {{ ref('stg_counts') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

units as (
    select
        dataset,
        coalesce(min(formula.rounded_to(nullif(formula.exactly(deaths_min, deaths_max), 0))), 1) as deaths_unit,
        coalesce(min(formula.rounded_to(nullif(population, 0))), 1) as population_unit
    from counts
    group by dataset
)

select
    datasets.dataset_id,
    units.* exclude (dataset),
    -- Corrected deaths are meant to differ from the file's.
    datasets.dataset_id in (
        select dataset_id from {{ ref('stg_schedules') }} where kind in ('race_ratio', 'official_rate')
    ) or datasets.unknown_ages = 'spread' as is_corrected
from datasets
inner join units on datasets.dataset = units.dataset
