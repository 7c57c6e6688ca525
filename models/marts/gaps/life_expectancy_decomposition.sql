-- Arriaga's parts of a difference in life expectancy, shared among the causes by their difference in rates.
with

labels as (select * from {{ ref('int_group_labels') }}),

groups as (select * from {{ ref('int_groups') }}),

blocks as (select * from {{ ref('int_blocks') }}),

by_age as (select * from {{ ref('int_arriaga') }}),

own_cause_cells as not materialized (select * from {{ ref('int_cause_cells') }}),

band_merges as (select * from {{ ref('int_band_merges') }}),

cause_cells as (
    select * from own_cause_cells
    union all by name
    select
        own.cause_id,
        band_merges.rebanded_id as group_id,
        band_merges.wider_from as age_from,
        bool_or(own.is_spread) as is_spread,
        sum(own.cause_min) as cause_min,
        sum(own.cause_max) as cause_max,
        sum(own.population) as population
    from own_cause_cells as own
    inner join band_merges on own.group_id = band_merges.group_id and own.age_from = band_merges.age_from
    group by all
    having count(own.cause_min) = count(*)
),

cause_rates as (
    select
        cause_cells.group_id,
        cause_cells.age_from,
        cause_cells.is_spread,
        cause_cells.cause_min < cause_cells.cause_max as is_hidden,
        groups.cause,
        (cause_cells.cause_min + cause_cells.cause_max) / 2
        / if(cause_cells.population = 0, 1, cause_cells.population) as rate
    from cause_cells
    inner join groups on cause_cells.cause_id = groups.group_id
    inner join blocks on groups.block_id = blocks.block_id
    where blocks.is_exclusive and cause_cells.cause_min is not null
),

by_cause as (
    select
        by_age.* exclude (years, years_per_rate, note),
        own.cause,
        by_age.years as band_years,
        by_age.years_per_rate * (own.rate - theirs.rate) as years,
        case
            when own.is_hidden or theirs.is_hidden
                then say.note('hidden_mid_range', 'Hidden counts enter at mid-range.')
        end as hidden_note,
        coalesce(by_age.note, say.also(hidden_note, say.wider_bands(own.is_spread))) as note
    from by_age
    inner join cause_rates as own on by_age.own_id = own.group_id and by_age.age_from = own.age_from
    inner join cause_rates as theirs
        on by_age.their_id = theirs.group_id and own.age_from = theirs.age_from and own.cause = theirs.cause
),

parts as (
    select
        *,
        'All' as cause
    from by_age
    union all by name
    select * from by_cause
    union all by name
    select
        group_id,
        dimension,
        reference,
        age_from,
        age_to,
        reliable,
        'Remainder' as cause,
        max(band_years) - sum(years) as years,
        min(note) as note
    from by_cause
    group by all
)

select
    labels.* exclude (group_id) replace (parts.cause as cause),
    parts.dimension,
    parts.reference,
    parts.age_from,
    formula.closed_end(parts.age_to) as age_to,
    parts.years,
    say.words(parts.note, groups.caveat) as note,
    say.codes(parts.note, groups.caveat) as note_codes,
    parts.reliable
from parts
inner join groups on parts.group_id = groups.group_id
inner join labels on parts.group_id = labels.group_id
