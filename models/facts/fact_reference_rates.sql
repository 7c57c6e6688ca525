-- The rates by age that an SMR expects: the user's, or else the whole dataset's in that period, cause and sex.
with

groups as (select * from {{ measured_groups() }} where original_id = whole_sex_id),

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

datasets as (select * from {{ ref('stg_datasets') }}),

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
        matched.dataset_id,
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
        dataset_id,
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
    group by dataset_id, whole_sex_id, layout_id, age_from, age_to
),

found as (
    select
        dataset_id,
        whole_sex_id,
        layout_id,
        list(struct_pack(low := rate, high := rate) order by age_from) as rates,
        max(crude_rate) as crude_rate,
        bool_or(is_by_sex) as is_by_sex
    from external
    group by all
    union all
    select
        dataset_id,
        whole_sex_id,
        layout_id,
        [
            struct_pack(low := c.deaths_min / nullif(c.population, 0), high := c.deaths_max / nullif(c.population, 0))
            for c in cells
        ] as rates,
        (deaths_min + deaths_max) / 2 / nullif(population, 0) * 1e5 as crude_rate,
        true as is_by_sex
    from groups
    where dataset_id not in (select given.dataset_id from given)
)

select
    datasets.dataset,
    found.* exclude (dataset_id)
from found
inner join datasets on found.dataset_id = datasets.dataset_id
