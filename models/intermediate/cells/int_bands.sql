-- Each block's bands: those that all its series share, and the finer ones that some strata have of their own.
with

tiles as (select distinct * exclude (stratum_id) from {{ ref('int_tiles') }}),

own_bandings as (select distinct * exclude (stratum_id) from {{ ref('int_own_bandings') }}),

blocks as (select * from {{ ref('int_blocks') }}),

analyses as (select * from {{ ref('int_analyses') }}),

official as (select * from {{ ref('stg_schedules') }} where kind = 'official_rate'),

-- Cells use the bands that deaths and population share. The bounds also need each at its finest.
bandings as (
    select
        blocks.*,
        unnest(if(
            analyses.runs and blocks.age_group is null and (analyses.is_for_every_group or blocks.cause = 'All'),
            ['shared', 'deaths', 'population'],
            ['shared']
        ))
            as banding,
        null as uncut
    from blocks
    left join analyses on blocks.dataset_id = analyses.dataset_id and analyses.analysis = 'bounds'
    union all
    select
        blocks.*,
        own_bandings.banding,
        own_bandings.uncut
    from blocks
    inner join own_bandings on blocks.whole_block_id = own_bandings.block_id
),

sources as (
    select
        block_id,
        banding,
        'deaths' as kind,
        unnest(death_sources) as source_id
    from bandings
    union
    select
        block_id,
        banding,
        'population' as kind,
        unnest(population_sources) as source_id
    from bandings
),

used as (
    select distinct
        sources.block_id,
        sources.banding,
        tiles.age_from,
        tiles.age_to,
        false as is_official
    from sources
    inner join tiles on sources.kind = tiles.kind and sources.source_id = tiles.source_id
    where formula.is_for_cells(sources.banding) or sources.banding = sources.kind
    union
    select
        bandings.block_id,
        bandings.banding,
        official.age_from,
        official.age_to,
        true as is_official
    from bandings
    inner join official on bandings.dataset_id = official.dataset_id and official.period in ('All', bandings.period)
    where bandings.cause = 'All' and formula.is_for_cells(bandings.banding)
),

edges as (
    select
        block_id,
        banding,
        unnest([age_from, age_to]) as age
    from used
    union
    select
        block_id,
        banding,
        unnest([age_from, coalesce(open_age, age_from), age_to]) as age
    from bandings
    union
    select
        whole_block_id as block_id,
        banding,
        unnest([age_from, age_to]) as age
    from bandings
),

inside as (
    select
        used.block_id,
        used.banding,
        unnest(range(used.age_from + 1, least(used.age_to, formula.oldest_age() + 2))) as age
    from used
    inner join bandings on used.block_id = bandings.block_id and used.banding = bandings.banding
    where bandings.uncut is null or used.is_official
    union
    select
        block_id,
        banding,
        unnest(list_filter(range(formula.oldest_age() + 2), lambda each: formula.has_age(uncut, each))) as age
    from bandings
    where uncut is not null
),

-- A cut point is an edge that no series' band straddles.
cuts as (
    select
        edges.block_id,
        edges.banding,
        bandings.dataset_id,
        if(bandings.uncut is null, bandings.all_causes_block_id, edges.block_id) as sharing_id,
        edges.age as age_from,
        lead(edges.age) over by_age as age_to,
        inside.age is null and lead(inside.age) over by_age is null as is_clean,
        list(edges.age) over (by_age rows between unbounded preceding and unbounded following) as ages
    from edges
    inner join bandings on edges.block_id = bandings.block_id and edges.banding = bandings.banding
    left join inside on edges.block_id = inside.block_id and edges.banding = inside.banding and edges.age = inside.age
    where
        edges.age between bandings.age_from and bandings.age_to
        and (edges.age > bandings.open_age and edges.age < bandings.age_to) is not true
        and (inside.age is null or edges.age in (bandings.age_from, bandings.age_to))
    window by_age as (partition by edges.block_id, edges.banding order by edges.age)
)

select
    * exclude (sharing_id, ages),
    formula.layout_id(block_id, list_transform(ages[:-2], lambda age: cast(age as integer))) as layout_id,
    -- Causes whose shared bands are the same share one population.
    min(block_id) over (partition by sharing_id, banding, ages) as population_block_id
from cuts
where age_to is not null
