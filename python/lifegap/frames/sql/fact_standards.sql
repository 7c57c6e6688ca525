-- The chosen standard population by age: a published one, or the user's.
with standards as (
    select
        standard, age_from,
        lead(age_from, 1, formula.open_age()) over (partition by standard order by age_from) as age_to,
        cast(population as double) as population
    from standard_populations
    union all
    select name, age_from, age_to, population from stg_schedules where kind = 'standard'
)

select 1 as dataset_id, * from standards where standard in (select standards[1] from stg_datasets)
