-- The years that a death in each band loses: the mean of a standard life table over the band's ages.
-- Of the user's tables, a block takes those of the nearest year: one for all, and perhaps one for each sex.
with

bands as (select * from {{ ref('int_layouts') }}),

blocks as (select * from {{ ref('int_blocks') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

own_tables as (select * from {{ ref('stg_schedules') }} where kind = 'life_table'),

who as (select * from {{ ref('who_life_table') }}),

life_tables as (
    select
        dataset_id,
        period,
        sex,
        age_from as age,
        value as years
    from own_tables
    union all
    select
        datasets.dataset_id,
        'All' as period,
        'All' as sex,
        who.age,
        who.life_expectancy as years
    from datasets cross join who
    where datasets.dataset_id not in (select dataset_id from own_tables)
),

-- A block with no dates takes the latest.
chosen as (
    select
        blocks.block_id,
        given.period,
        given.sex
    from blocks
    inner join (
        select distinct
            dataset_id,
            period,
            sex
        from life_tables
    ) as given on blocks.dataset_id = given.dataset_id
    qualify rank() over (
        partition by blocks.block_id
        order by
            abs(
                try_cast(given.period as integer)
                - year(blocks.starts_on + cast((blocks.ends_on - blocks.starts_on) // 2 as integer))
            ),
            given.period desc
    ) = 1
),

-- An open band is read at one age: midway to 95, and at least five years in.
ages as (
    select
        bands.*,
        chosen.period as table_period,
        chosen.sex,
        unnest(case
            when bands.age_to = formula.open_age() then [greatest((bands.age_from + 95) // 2, bands.age_from + 5)]
            else range(bands.age_from, bands.age_to)
        end) as age
    from bands
    inner join chosen on bands.block_id = chosen.block_id
)

select
    ages.layout_id,
    ages.sex,
    ages.age_from,
    case when count(life_tables.years) = count(*) then avg(life_tables.years) end as yll_years
from ages
asof left join life_tables
    on
        ages.dataset_id = life_tables.dataset_id and ages.table_period = life_tables.period
        and ages.sex = life_tables.sex and ages.age >= life_tables.age
group by all
