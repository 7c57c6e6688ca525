-- The blocks that get no rates, because no population has such rates and the user has not confirmed them.
with

blocks as (select * from {{ ref('int_blocks') }}),

findings as (select * from {{ ref('implausible_findings') }} where withholds_rates),

levels as (select * from {{ ref('int_mortality_levels') }} inner join findings using (finding)),

-- A period's level says something of its population or its files, and so of every cause.
doubts as (
    select
        blocks.block_id,
        levels.observation || '. Most likely ' || levels.likely_cause || '.' as words
    from levels
    inner join blocks on levels.dataset_id = blocks.dataset_id and levels.period = blocks.period
    union all
    -- Months share the doubts of the periods that they overlap.
    select
        blocks.block_id,
        'An age band''s rate is many times its neighbours''.' as words
    from blocks as odd
    inner join blocks
        on
            odd.all_periods_block_id = blocks.all_periods_block_id and (
                odd.block_id = blocks.block_id
                or (blocks.is_from_months and odd.starts_on <= blocks.ends_on and odd.ends_on >= blocks.starts_on)
            )
    where odd.block_id in (select bands.block_id from {{ ref('int_odd_bands') }} as bands)
),

-- A window of years, and an age group, share the doubts of what they are made from.
sources as (
    select
        block_id,
        unnest(list_append(death_sources, whole_block_id)) as source_id
    from blocks
)

select
    sources.block_id,
    min(doubts.words) as words
from sources
inner join doubts on sources.source_id = doubts.block_id
group by sources.block_id
