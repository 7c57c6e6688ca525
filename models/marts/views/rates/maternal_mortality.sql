-- Maternal and late maternal deaths per 100,000 live births of the same period.
-- The sex of a table of births is the child's, so only both sexes together have a rate.
with

births as (
    select
        {{ labels_of() }},
        blocks.block_id,
        births.stratum_id,
        births.births,
        blocks.is_partial,
        blocks.confidence,
        blocks.reliability,
        blocks.absent_is_zero,
        blocks.remarks,
        strata.is_unknown,
        case when starts_with(lower(blocks.cause), 'late') then 'late' else 'maternal' end as measure
    from {{ fact('births') }} as births
    inner join {{ fact('blocks') }} as blocks on births.block_id = blocks.births_block_id
    inner join {{ fact('strata') }} as strata on births.stratum_id = strata.stratum_id
    where blocks.cause in {{ maternal_causes().values() | list }} and strata.sex = 'All' and not strata.is_internal
),

counted as ({{ with_cells('(select block_id, stratum_id from births)', may_spread='false') }}),

counts as (
    select
        births.*,
        true as has_counts,
        (births.remarks).is_cause_in_doubt is true as is_cause_in_doubt,
        coalesce(counted.death_weight, 1) as death_weight,
        -- Death records store no group that has neither deaths nor people.
        case when counted.group_id is null and births.absent_is_zero then 0 else counted.deaths_min end as deaths_min,
        case when counted.group_id is null and births.absent_is_zero then 0 else counted.deaths_max end as deaths_max
    from births
    left join counted on births.block_id = counted.block_id and births.stratum_id = counted.stratum_id
),

described as (
    select
        *,
        1e5 / nullif(births, 0) as w,
        formula.weighted_count(deaths_min, deaths_max, w, w, death_weight, death_weight) as total,
        case
            when is_unknown then say.note('unknown_group', 'An Unknown group has no rate. It counts in the total.')
            when is_partial then say.partial_births()
            when deaths_min is null then say.note('no_death_count', 'The deaths of this cause are not given.')
            when w is null then say.no_births()
        end as problem
    from counts
)

select
    {{ shown_labels({'cause': "'All'"}) }},
    measure,
    formula.exactly(deaths_min, deaths_max) as deaths,
    deaths_min,
    deaths_max,
    births,
    maternal.estimate as rate,
    maternal.ci_lower,
    maternal.ci_upper,
    maternal.low as rate_min,
    maternal.high as rate_max,
    maternal.reliable,
    say.words(maternal.note, remarks.provisional) as note,
    say.codes(maternal.note, remarks.provisional) as note_codes
from ({{ with_estimate('described', 'maternal') }})
