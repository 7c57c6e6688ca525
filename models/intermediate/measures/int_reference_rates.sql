-- The rates by age that an SMR expects: the user's, or else the whole dataset's in that period, cause and sex.
{{ config(materialized='ephemeral') }}

with

groups as (select * from {{ ref('int_measured_groups') }} where original_id = whole_sex_id),

wanted as (
    select distinct
        dataset_id,
        whole_sex_id,
        block_id,
        period,
        cause,
        sex
    from {{ ref('int_groups') }}
    where dataset_id in (select dataset_id from {{ ref('stg_schedules') }} where kind = 'reference_rate')
),

cells as (select * from {{ ref('int_measured_cells') }}),

bands as (select * from {{ ref('int_layouts') }}),

blocks as (select * from {{ ref('int_blocks') }}),

given as (select * from {{ ref('stg_schedules') }} where kind = 'reference_rate'),

-- The closest of the user's schedules. One without causes is for all causes, or for the only cause.
matched as (
    select
        wanted.whole_sex_id,
        wanted.block_id,
        given.*
    from wanted
    inner join given
        on
            wanted.dataset_id = given.dataset_id and given.sex in ('All', wanted.sex)
            and given.period in ('All', wanted.period)
    where
        given.cause = wanted.cause or (given.cause is null and (wanted.cause = 'All' or wanted.dataset_id in (
            select dataset_id from blocks group by all having count(distinct cause) = 1
        )))
    qualify rank() over (partition by wanted.whole_sex_id order by given.sex = 'All', given.period = 'All') = 1
),

side_by_side as (
    select
        matched.whole_sex_id,
        bands.layout_id,
        bands.age_from,
        bands.age_to,
        matched.value,
        matched.sex,
        nullif(matched.population, 0) as people,
        matched.age_to - matched.age_from as width,
        formula.lies_in(bands.age_from, bands.age_to, matched.age_from, matched.age_to) as holds_band,
        formula.lies_in(matched.age_from, matched.age_to, bands.age_from, bands.age_to) as is_in_band,
        formula.lies_in(matched.age_from, matched.age_to, blocks.age_from, blocks.age_to) as is_in_ages
    from matched
    inner join bands on matched.block_id = bands.block_id
    inner join blocks on matched.block_id = blocks.block_id
),

-- A band takes the rate of the reference's band that holds it, or merges the bands that it holds.
external as (
    select
        whole_sex_id,
        layout_id,
        age_from,
        coalesce(max(value) filter (where holds_band), case
            when sum(width) filter (where is_in_band) = age_to - age_from
                then weighted_avg(value, if(is_in_band, people, null))
        end) / 1e5 as rate,
        weighted_avg(value, if(is_in_ages, people, null)) as crude_rate,
        bool_or(sex != 'All') as is_by_sex
    from side_by_side
    group by whole_sex_id, layout_id, age_from, age_to
)

select
    whole_sex_id,
    layout_id,
    age_from,
    rate as low,
    rate as high,
    crude_rate,
    is_by_sex
from external
union all
select
    groups.whole_sex_id,
    groups.layout_id,
    cells.age_from,
    cells.deaths_min / nullif(cells.population, 0) as low,
    cells.deaths_max / nullif(cells.population, 0) as high,
    (groups.deaths_min + groups.deaths_max) / 2 / nullif(groups.population, 0) * 1e5 as crude_rate,
    true as is_by_sex
from groups
inner join cells on groups.group_id = cells.group_id
where groups.dataset_id not in (select dataset_id from given)
