-- Each group of all ages, with its deaths in the bands that have any row. An age group takes some of them.
with

listed as (select * from {{ ref('int_group_ids') }}),

blocks as (select * from {{ ref('fact_blocks') }}),

strata as (select * from {{ ref('int_strata') }}),

own_bandings as (select * from {{ ref('int_own_bandings') }}),

-- The deaths of unknown age, and a total for all ages, are kept with the shared bands.
deaths as (
    select
        block_id,
        stratum_id,
        list(struct_pack(
            age_from := cast(deaths.age_from as integer), deaths.deaths_min, deaths.deaths_max,
            substitute_population := cast(deaths.substitute_population as double)
        )) as deaths,
        list(struct_pack(age_from := cast(deaths.age_from as integer), halves.variance_per_death))
        filter (where halves.variance_per_death is not null) as half_deaths
    from {{ ref('int_deaths') }} as deaths
    left join {{ ref('int_half_deaths') }} as halves using (block_id, stratum_id, banding, age_from)
    left join own_bandings using (block_id, stratum_id)
    where deaths.banding = if(formula.is_band(deaths.age_from), coalesce(own_bandings.banding, 'shared'), 'shared')
    group by block_id, stratum_id
),

-- Wider bands move a figure that is weighted by age, so periods whose bands differ do not quite compare.
uneven_layouts as (
    select
        blocks.all_periods_block_id,
        blocks.whole_block_id,
        blocks.age_group_position,
        wholes.all_periods_block_id as whole_series_id,
        layouts.banding,
        formula.ages_of(layouts.bands) as cuts
    from {{ ref('fact_layouts') }} as layouts
    inner join blocks on layouts.block_id = blocks.block_id
    inner join blocks as wholes on blocks.whole_block_id = wholes.block_id
    where len(layouts.bands) > 1
    qualify
        min(cuts) over (partition by blocks.all_periods_block_id)
        != max(cuts) over (partition by blocks.all_periods_block_id)
),

uneven_series as (
    select
        whole_series_id,
        stratum_id,
        list(age_group_position) as uneven_age_groups
    from (
        select
            layouts.whole_series_id,
            layouts.age_group_position,
            listed.stratum_id
        from listed
        inner join
            uneven_layouts as layouts
            on listed.block_id = layouts.whole_block_id and listed.banding = layouts.banding
        group by all
        having min(layouts.cuts) != max(layouts.cuts)
    )
    group by all
),

by_sex as (
    select distinct
        listed.block_id,
        sexes.total_stratum_id as stratum_id
    from listed
    inner join
        {{ ref('fact_memberships') }} as sexes
        on listed.stratum_id = sexes.stratum_id and sexes.dimension = 'sex'
),

-- Periods of one length in weeks are one series.
first_periods as (
    select
        all_periods_block_id,
        stratum_id,
        weeks,
        arg_min(block_id, starts_on) as first_block_id
    from listed
    where weeks is not null
    group by all
),

-- A dataset's groups are numbered by stratum, age group and block.
sizes as (
    select
        strata.dataset_id,
        listed.stratum_id,
        count(*) as key_step,
        if(strata.is_internal, 0, key_step * spans.age_groups) as key_count
    from listed
    inner join strata on listed.stratum_id = strata.stratum_id
    inner join (select
        dataset_id,
        max(age_group_position) + 1 as age_groups
    from blocks group by all) as spans
        on strata.dataset_id = spans.dataset_id
    group by strata.dataset_id, listed.stratum_id, strata.is_internal, spans.age_groups
),

numbering as (
    select
        *,
        cast(sum(key_count) over (partition by dataset_id order by stratum_id) - key_count as bigint) as keys_before
    from sizes
)

select
    listed.dataset,
    formula.group_id(listed.block_id, listed.stratum_id) as group_id,
    listed.block_id,
    listed.stratum_id,
    listed.banding,
    deaths.deaths,
    deaths.half_deaths,
    uneven_series.uneven_age_groups,
    by_sex.block_id is not null as is_divided_by_sex,
    first_periods.first_block_id,
    numbering.keys_before + listed.position as group_key,
    numbering.key_step
from listed
inner join numbering on listed.stratum_id = numbering.stratum_id
left join deaths on listed.block_id = deaths.block_id and listed.stratum_id = deaths.stratum_id
left join by_sex on listed.block_id = by_sex.block_id and listed.stratum_id = by_sex.stratum_id
left join uneven_series
    on listed.all_periods_block_id = uneven_series.whole_series_id and listed.stratum_id = uneven_series.stratum_id
left join first_periods
    on
        listed.all_periods_block_id = first_periods.all_periods_block_id
        and listed.stratum_id = first_periods.stratum_id
        and listed.weeks = first_periods.weeks
-- DuckDB does not merge small batches of rows that hold lists, so the rows of one cause or one area must lie together.
order by listed.all_periods_block_id, listed.area_id, listed.stratum_id, listed.block_id
