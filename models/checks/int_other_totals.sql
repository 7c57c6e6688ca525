-- Each published total over ages, or over causes, beside the sum of our figures for them.
{{ config(materialized='ephemeral') }}

with

given as (select * from {{ ref('int_given_figures') }} where age_from = formula.all_ages()),

groups as (select * from {{ ref('int_groups') }} where has_counts and not is_from_months),

blocks as (select * from {{ ref('int_blocks') }}),

series as (select * from {{ ref('int_series') }} where deaths_read > 0),

spare_bands as (select * from {{ ref('int_spare_bands') }} where kind = 'deaths'),

facts as (select * from {{ ref('int_death_facts') }} semi join spare_bands using (source_id, stratum_id)),

over_ages as (
    select
        given.*,
        groups.bands as terms,
        if(given.kind = 'deaths', groups.summed_min, groups.banded_population / coalesce(blocks.population_scale, 1))
            as sum_low,
        if(given.kind = 'deaths', groups.summed_max, sum_low) as sum_high
    from given
    inner join groups on given.block_id = groups.block_id and given.stratum_id = groups.stratum_id
    inner join blocks on given.block_id = blocks.block_id
    where groups.is_all_ages and groups.bands > 1 and (given.kind = 'deaths' or groups.no_population_at is null)
),

-- Such as 0-4 beside 0 and 1-4.
over_finer_bands as (
    select
        'deaths' as kind,
        wide.source_id as block_id,
        wide.stratum_id,
        wide.age_from,
        wide.deaths_min as low,
        wide.deaths_max as high,
        count(*) as terms,
        sum(fine.deaths_min) as sum_low,
        sum(fine.deaths_max) as sum_high
    from (select * from facts semi join spare_bands using (source_id, stratum_id, age_from, age_to)) as wide
    inner join (select * from facts anti join spare_bands using (source_id, stratum_id, age_from, age_to)) as fine
        on
            wide.source_id = fine.source_id and wide.stratum_id = fine.stratum_id
            and formula.lies_in(fine.age_from, fine.age_to, wide.age_from, wide.age_to)
    where fine.deaths_min is not null and fine.substitute_population is null
    group by wide.source_id, wide.stratum_id, wide.age_from, wide.age_to, wide.deaths_min, wide.deaths_max
    having sum(fine.age_to - fine.age_from) = wide.age_to - wide.age_from
),

read_groups as (
    select groups.* from groups
    semi join series on groups.block_id = series.deaths_source_id and groups.stratum_id = series.stratum_id
),

over_causes as (
    select
        'deaths' as kind,
        whole.block_id,
        whole.stratum_id,
        formula.all_ages() as age_from,
        whole.deaths_min as low,
        whole.deaths_max as high,
        count(*) as terms,
        sum(causes.deaths_min) as sum_low,
        sum(causes.deaths_max) as sum_high
    from read_groups as causes
    inner join blocks on causes.block_id = blocks.block_id
    inner join read_groups as whole on causes.all_causes_id = whole.group_id
    where blocks.is_exclusive and whole.age_from <= causes.age_from and whole.age_to >= causes.age_to
    group by whole.block_id, whole.stratum_id, whole.deaths_min, whole.deaths_max
),

sums as (
    select
        *,
        'age' as dimension
    from (
        select * from over_ages
        union all
        select * from over_finer_bands
    )
    union all
    select
        *,
        'cause' as dimension
    from over_causes
)

select
    *,
    'All' as parent,
    1 as breakdown,
    true as is_complete
from sums
where low is not null and sum_low is not null
