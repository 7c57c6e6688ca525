-- The strata whose deaths and population share finer bands than all those of their block do.
with

blocks as (select * from {{ ref('int_blocks') }} where age_group is null),

given as (select * from {{ ref('int_given_ages') }}),

uncut_ages as (select * from {{ ref('int_uncut_ages') }}),

strata as (select * from {{ ref('int_strata') }}),

by_source as (
    select
        kind,
        source_id,
        bit_or(uncut) as in_any_band,
        bit_and(uncut) != in_any_band as bands_differ,
        any_value(in_narrowest_bands) as in_narrowest_bands
    from given
    group by kind, source_id
),

with_whole as (
    select distinct uncut_ages.source_id
    from uncut_ages
    semi join strata on uncut_ages.stratum_id = strata.whole_stratum_id
    where uncut_ages.kind = 'population'
),

sources as (
    select
        block_id,
        'deaths' as kind,
        unnest(death_sources) as source_id
    from blocks
    union
    select
        block_id,
        'population' as kind,
        unnest(population_sources) as source_id
    from blocks
),

-- In most blocks every stratum has the same bands.
uneven as (
    select
        sources.block_id,
        by_source.*,
        bit_or(by_source.in_any_band) over block as in_shared_bands
    from sources
    inner join by_source on sources.kind = by_source.kind and sources.source_id = by_source.source_id
    left join with_whole on sources.source_id = with_whole.source_id
    window block as (partition by sources.block_id)
    qualify bool_or(by_source.bands_differ or (sources.kind = 'population' and with_whole.source_id is null)) over block
),

members as (
    select distinct
        uneven.block_id,
        uncut_ages.stratum_id
    from uncut_ages
    inner join uneven on uncut_ages.kind = uneven.kind and uncut_ages.source_id = uneven.source_id
),

-- A stratum with no deaths by age takes the narrowest bands, and one with no population those of everyone's.
own as (
    select
        members.block_id,
        members.stratum_id,
        uneven.in_shared_bands,
        bit_or(coalesce(mine.uncut, if(uneven.kind = 'deaths', uneven.in_narrowest_bands, whole.uncut), 0)) as uncut
    from members
    inner join strata on members.stratum_id = strata.stratum_id
    inner join uneven on members.block_id = uneven.block_id
    left join uncut_ages as mine
        on uneven.kind = mine.kind and uneven.source_id = mine.source_id and members.stratum_id = mine.stratum_id
    left join uncut_ages as whole
        on
            uneven.kind = whole.kind and uneven.source_id = whole.source_id
            and strata.whole_stratum_id = whole.stratum_id
    group by members.block_id, members.stratum_id, uneven.in_shared_bands
)

select
    block_id,
    stratum_id,
    uncut,
    'own ' || dense_rank() over (partition by block_id order by uncut) as banding
from own
where uncut != in_shared_bands
