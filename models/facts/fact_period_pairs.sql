-- Each block with the blocks of the earlier periods that it is compared with.
with

pairs as (select * from {{ ref('int_period_pairs') }}),

blocks as (select * from {{ ref('fact_blocks') }})

select
    pairs.dataset,
    own.block_id,
    earlier.block_id as earlier_block_id,
    pairs.reference_period,
    pairs.is_previous,
    pairs.shared_time,
    pairs.has_like_days,
    pairs.has_like_rates,
    own.has_person_years as has_yearly_rates,
    own.is_provisional,
    case
        when pairs.is_partial then say.note(
            'partial_period',
            'An incomplete period is not compared with a whole one. With --months-from, the year to date is.'
        )
    end as pair_problem,
    say.also(
        case
            when pairs.shared_time > 0
                then say.note('periods_overlap', 'The two periods share some deaths, and the interval allows for that.')
        end,
        case when own.cause != 'All' then pairs.cause_break end
    ) as pair_note,
    pairs.race_ethnicity_break
from pairs
inner join blocks as own on pairs.dataset_id = own.dataset_id and pairs.period = own.period
inner join blocks as earlier
    on own.all_periods_block_id = earlier.all_periods_block_id and pairs.reference_period = earlier.period
