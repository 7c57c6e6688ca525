-- The deaths of each block, stratum and band as ranges, with every roll-up.
with

banded as not materialized (select * from {{ ref('int_banded_deaths') }}),

population as (select * from {{ ref('int_population') }}),

bands as (select * from {{ ref('int_bands') }}),

race_ratios as (select * from {{ ref('int_race_ratios') }}),

-- Rates become deaths where there is a population. Without one they keep their placeholder.
counted as (
    select * from banded
    where substitute_population is null
    union all
    select
        banded.* replace (
            banded.deaths_min * coalesce(population.population / banded.substitute_population, 1) as deaths_min,
            banded.deaths_max * coalesce(population.population / banded.substitute_population, 1) as deaths_max,
            case when population.population is null then banded.substitute_population end as substitute_population
        )
    from banded
    inner join (select distinct on (block_id, banding) * from bands) as links
        on banded.block_id = links.block_id and banded.banding = links.banding
    left join population
        on
            links.population_block_id = population.block_id and banded.stratum_id = population.stratum_id
            and banded.banding = population.banding and banded.age_from = population.age_from
    where banded.substitute_population is not null
),

-- Misclassification moves deaths between races, so the total over races is summed before the correction.
by_race as ({{ roll_up('counted', 'deaths', "dimension = 'race_ethnicity'") }}),

corrected as (
    select
        by_race.* replace (
            by_race.deaths_min * if(race_ratios.age is null, 1, race_ratios.ratio) as deaths_min,
            by_race.deaths_max * if(race_ratios.age is null, 1, race_ratios.ratio) as deaths_max
        )
    from by_race
    left join race_ratios on by_race.stratum_id = race_ratios.stratum_id and by_race.age_from = race_ratios.age
),

rolled_up as ({{ roll_up('corrected', 'deaths', "dimension != 'race_ethnicity'") }})

select * from rolled_up
