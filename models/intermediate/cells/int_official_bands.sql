-- The official life tables, merged into the bands of the all-cause groups that they are for.
with

rates as (
    select
        * exclude (population),
        dense_rank() over (order by dataset_id, period, area, sex, race_ethnicity) as table_id,
        value / 1e5 as deaths,
        1 as population,
        0 as population_variance
    from {{ ref('stg_schedules') }}
    where kind = 'official_rate'
),

tables as ({{ life_table('rates', 'table_id') }}),

blocks as (select * from {{ ref('int_blocks') }} where cause = 'All' and age_group is null and has_person_years),

bands as (select * from {{ ref('int_bands') }} where formula.is_for_cells(banding)),

strata as (select * from {{ ref('int_strata') }} where not is_grouped),

population as (select * from {{ ref('int_population') }} where formula.is_for_cells(banding)),

whole_areas as (select * from {{ ref('int_levels') }} where dimension = 'area' and level_id = whole_level_id),

sexes as (
    select
        stratum_levels.*,
        levels.required_parts
    from {{ ref('int_stratum_levels') }} as stratum_levels
    inner join {{ ref('int_levels') }} as levels on stratum_levels.level_id = levels.level_id
    where levels.dimension = 'sex' and levels.is_required
),

-- A merged band has the table's deaths over its person-years, and the years that they live there, so it keeps ex.
merged as (
    select
        blocks.block_id,
        strata.stratum_id,
        bands.banding,
        bands.population_block_id,
        bands.age_from,
        sum(tables.survivors * tables.qx) / sum(tables.person_years) as rate,
        ((bands.age_to - bands.age_from) * max(tables.survivors) - sum(tables.person_years))
        / nullif(sum(tables.survivors * tables.qx), 0) as unlived
    from tables
    inner join whole_areas on tables.dataset_id = whole_areas.dataset_id
    inner join blocks on tables.dataset_id = blocks.dataset_id and tables.period in ('All', blocks.period)
    inner join strata
        on
            tables.dataset_id = strata.dataset_id and tables.sex = strata.sex
            and coalesce(tables.race_ethnicity, 'All') = strata.race_ethnicity
            and coalesce(tables.area, whole_areas.level) = strata.labels[1]
    inner join bands
        on
            blocks.block_id = bands.block_id
            and formula.lies_in(tables.age_from, tables.age_to, bands.age_from, bands.age_to)
    where list_has_all(['All', strata.sex, strata.race_ethnicity], strata.social_labels)
    group by
        blocks.block_id, strata.stratum_id, bands.banding, bands.population_block_id, bands.age_from, bands.age_to,
        tables.table_id
    having sum(tables.age_to - tables.age_from) = bands.age_to - bands.age_from
    qualify row_number() over (
        partition by blocks.block_id, strata.stratum_id, bands.banding, bands.age_from
        order by bool_or(tables.period = 'All')
    ) = 1
),

-- Both sexes without a table of their own are the sum of the two.
both_sexes as (
    select
        merged.block_id,
        sexes.total_stratum_id as stratum_id,
        merged.banding,
        merged.age_from,
        weighted_avg(merged.rate, population.population) as rate,
        weighted_avg(merged.unlived, merged.rate * population.population) as unlived
    from merged
    inner join sexes on merged.stratum_id = sexes.stratum_id
    inner join population
        on
            merged.population_block_id = population.block_id and merged.stratum_id = population.stratum_id
            and merged.banding = population.banding and merged.age_from = population.age_from
    group by merged.block_id, sexes.total_stratum_id, merged.banding, merged.age_from
    having count(*) = max(sexes.required_parts) and sum(population.population) > 0
)

select * exclude (population_block_id) from merged
union all by name
select * from both_sexes
anti join merged using (block_id, stratum_id, banding, age_from)
