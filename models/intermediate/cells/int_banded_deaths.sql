-- The deaths merged into their block's bands and pooled over its years. A band is complete or NULL.
with

facts as not materialized (select * from {{ ref('int_death_facts') }}),

series as (select * from {{ ref('int_series') }} where has_deaths),

blocks as (select * from {{ ref('int_blocks') }}),

members as (select * from {{ ref('int_banding_members') }} where has_deaths),

bands as (select * from {{ ref('int_bands') }}),

-- Where no deaths are given by age, a year with no total has no row at all.
ageless as (
    select block_id from blocks
    where dataset_id not in (select series.dataset_id from series where series.age_from is not null)
),

placed as (
    select
        *,
        width = full_width and not absent_is_zero as fills_its_age_row
    from ({{ place_in_age_rows('facts', 'deaths') }})
    where deaths_min is not null or absent_is_zero
),

sums as (
    select
        block_id,
        stratum_id,
        banding,
        age_from,
        count(deaths_min) = count(*) and bool_and(deaths_min <= deaths_max)
        and (
            sum(width) = full_width or age_from = formula.unknown_age()
            or (absent_is_zero and (formula.is_band(age_from) or block_id in (select ageless.block_id from ageless)))
        )
        and (can_merge_rates or count(substitute_population) <= 1) as is_complete,
        sum(deaths_min) as deaths_min,
        sum(deaths_max) as deaths_max,
        sum(substitute_population) as substitute_population
    from placed
    where not fills_its_age_row
    group by block_id, stratum_id, banding, age_from, full_width, absent_is_zero, can_merge_rates
    union all
    -- Most rows fill their age row alone, and are spared the sum.
    select
        block_id,
        stratum_id,
        banding,
        age_from,
        deaths_min <= deaths_max as is_complete,
        deaths_min,
        deaths_max,
        substitute_population
    from placed
    where fills_its_age_row
),

-- A part in wider bands than its total has no count in the total's. Beside it, a band with no row is a stated zero.
unplaced as (
    select
        members.block_id,
        members.stratum_id,
        members.banding,
        bands.age_from,
        if(members.has_wider_bands, null, 0) as deaths_min,
        deaths_min as deaths_max
    from members
    semi join members as wider
        on members.block_id = wider.block_id and members.banding = wider.banding and wider.has_wider_bands
    inner join blocks on members.block_id = blocks.block_id
    inner join bands on members.block_id = bands.block_id and members.banding = bands.banding
    where blocks.absent_is_zero
),

sources as (
    select
        block_id,
        unnest(death_sources) as source_id
    from blocks
),

-- Every group of the input gets a row, even one whose counts are all missing.
listed as (
    select
        sources.block_id,
        series.stratum_id,
        'shared' as banding,
        formula.all_ages() as age_from,
        max(case when series.has_only_rates then 1 end) as substitute_population
    from series
    inner join sources on series.deaths_source_id = sources.source_id
    group by sources.block_id, series.stratum_id
)

select
    * exclude (is_complete) replace (
        case when is_complete then deaths_min end as deaths_min,
        case when is_complete then deaths_max end as deaths_max
    )
from sums
union all by name
select * from unplaced
anti join (select * from sums where starts_with(banding, 'own')) using (block_id, stratum_id, banding, age_from)
union all by name
select * from listed
anti join (select * from placed where age_from = formula.all_ages()) using (block_id, stratum_id)
