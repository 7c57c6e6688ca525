-- Each age's and cause's part of the change in a group's life expectancy since an earlier period.
with

groups as ({{ with_earlier_periods(all_groups(
    "blocks.cause = 'All' and not blocks.skips_decomposition and " ~ is_long_enough_to_decompose()
)) }}),

pairs as (
    select
        *,
        stratum_id as own_stratum_id,
        earlier_block_id as reference_block_id,
        stratum_id as reference_stratum_id,
        shared_time as shared_part
    from groups
    where pair_problem is null
),

parts as ({{ decomposition('pairs', 'reference_period, is_previous, pair_note') }}),

-- A gain in years is a fall in deaths, which a provisional period cannot show.
judged as (
    select
        *,
        contains(caveat.codes, 'provisional') is true as is_provisional,
        is_provisional and part.ci_lower > 0 as is_part_too_early,
        is_provisional and total.ci_lower > 0 as is_total_too_early,
        say.all_of([
            case when is_part_too_early or is_total_too_early then say.too_early() end,
            note,
            pair_note,
            say.caveats_in_time(caveat, reference_caveat, reference_period)
        ]) as remark
    from parts
)

select
    {{ shown_labels({'cause': 'judged.cause'}) }},
    judged.reference_period as reference,
    judged.is_previous,
    judged.age_from,
    formula.closed_end(judged.age_to) as age_to,
    judged.part.years,
    case when judged.is_part_too_early is not true then judged.part.ci_lower end as ci_lower,
    case when judged.is_part_too_early is not true then judged.part.ci_upper end as ci_upper,
    judged.total.years as cause_years,
    case when judged.is_total_too_early is not true then judged.total.ci_lower end as cause_years_ci_lower,
    case when judged.is_total_too_early is not true then judged.total.ci_upper end as cause_years_ci_upper,
    judged.is_provisional,
    judged.reliable,
    judged.remark.words as note,
    judged.remark.codes as note_codes
from judged
