-- Published totals that their parts do not add up to, within 1%. Those parts are not summed where it is missing.
with

parts as (select * from {{ ref('int_parts') }} where is_published),

parts_of_people as (select * from parts where divides_people),

levels as (select * from {{ ref('int_levels') }}),

banded_deaths as (
    select * from {{ ref('int_banded_deaths') }}
    where
        banding = 'shared' and deaths_min is not null
        and stratum_id in (select unnest([stratum_id, parent_stratum_id]) from parts)
),

banded_population as (
    select * from {{ ref('int_banded_population') }}
    where banding = 'shared' and stratum_id in (select unnest([stratum_id, parent_stratum_id]) from parts)
),

-- A group's bands are also summed, for totals that are published for all ages only.
deaths as (
    select * from banded_deaths
    union all by name
    select
        block_id,
        stratum_id,
        banding,
        formula.all_ages() as age_from,
        sum(deaths_min) as deaths_min,
        sum(deaths_max) as deaths_max,
        max(substitute_population) as substitute_population
    from banded_deaths
    group by block_id, stratum_id, banding
    having not bool_or(banded_deaths.age_from = formula.all_ages())
),

population as (
    select * from banded_population
    union all by name
    select
        block_id,
        stratum_id,
        banding,
        formula.all_ages() as age_from,
        sum(population) as population
    from banded_population
    group by block_id, stratum_id, banding
    having not bool_or(banded_population.age_from = formula.all_ages())
),

compared as (
    select
        sums.parent_level_id,
        false as is_population,
        sum(totals.deaths_min) / sum(sums.deaths_max) as total_over_parts,
        sum(sums.deaths_min) / sum(totals.deaths_max) as parts_over_total
    from ({{ sum_deaths('deaths', 'parts') }}) as sums
    inner join banded_deaths as totals using (block_id, stratum_id, age_from)
    where sums.is_complete and age_from != formula.unknown_age()
    group by all
    union all
    select
        sums.parent_level_id,
        true as is_population,
        sum(totals.population) / sum(sums.population) as total_over_parts,
        sum(sums.population) / sum(totals.population) as parts_over_total
    from ({{ sum_population('population', 'parts_of_people') }}) as sums
    inner join banded_population as totals using (block_id, stratum_id, age_from)
    group by all
)

select
    levels.level_id,
    levels.dataset_id,
    levels.dimension,
    -- A population with more levels than the deaths may still be whole.
    bool_or(compared.is_population or levels.population_levels <= levels.death_levels) as stops_population
from compared
inner join levels on compared.parent_level_id = levels.level_id
where not isnan(compared.total_over_parts) and greatest(compared.total_over_parts, compared.parts_over_total) > 1.01
group by all
