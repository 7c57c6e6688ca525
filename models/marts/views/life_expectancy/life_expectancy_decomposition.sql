-- Arriaga's parts of a difference in life expectancy, shared among the causes by their difference in rates.
{% set pair = labels() ~ ', own_stratum_id, reference_stratum_id, dimension, reference' %}
{% set by_age = pair ~ ', parts, pair_note, pair_caveat, reliable' %}
with

pairs as ({{ with_references(
    all_groups("blocks.cause = 'All' and list_contains(blocks.analyses, 'decomposition')"), 'true'
) }}),

own_side as (
    select
        {{ pair }},
        block_id,
        reference_stratum_id as stratum_id,
        struct_pack(group_id, life, life_table, overall, caveat) as own
    from ({{ life_to_compare('pairs', 'reference_stratum_id') }})
),

by_age as (
    select
        {{ pair }},
        block_id,
        own.overall as own_overall,
        overall as their_overall,
        formula.ages_of(own.life_table) as own_ages,
        formula.ages_of(life_table) as their_ages,
        [
            struct_pack(
                age_from := part.age_from,
                age_to := part.age_to,
                years := case when own.life.estimate * life.estimate is not null then part.years end,
                years_per_rate := case when own.life.estimate * life.estimate is not null then part.years_per_rate end
            ) for part in {{ arriaga('own.life_table', 'life_table') }}
        ] as parts,
        say.also(say.compared(own.life, life), say.shared_bands(least(own.group_id, group_id))) as pair_note,
        own.caveat as pair_caveat,
        own.life.reliable and life.reliable as reliable
    from ({{ life_to_compare('own_side', 'own_stratum_id') }})
),

-- Each pair once for all causes, and once for each cause that shares no deaths with another.
by_cause as (
    select
        by_age.* replace (causes.block_id as block_id),
        own_stratum_id as stratum_id
    from by_age
    inner join {{ fact('blocks') }} as causes
        on by_age.block_id = causes.all_causes_block_id and (causes.is_exclusive or causes.cause = 'All')
),

own_causes as (
    select
        {{ by_age }},
        block_id,
        reference_stratum_id as stratum_id,
        their_overall,
        their_ages,
        {{ cause_rates('cause_cells', 'own_ages') }} as own_rates
    from (
        select
            *,
            case when cause != 'All' then {{ cause_cells('own_overall') }} end as cause_cells
        from ({{ with_cells('by_cause') }})
    )
),

cause_rates as (
    select
        {{ by_age }},
        cause,
        formula.side_by_side(own_rates, {{ cause_rates('cause_cells', 'their_ages') }}) as rates
    from (
        select
            *,
            case when cause != 'All' then {{ cause_cells('their_overall') }} end as cause_cells
        from ({{ with_cells('own_causes') }})
    )
),

by_pair as (
    select
        {{ pair }},
        any_value(struct_pack(parts, pair_note, pair_caveat, reliable)) filter (where cause = 'All') as whole,
        list(struct_pack(cause, rates)) filter (where cause != 'All') as causes
    from cause_rates
    group by all
),

bands as (
    select
        {{ pair }},
        whole.pair_note,
        whole.pair_caveat,
        whole.reliable,
        unnest(whole.parts) as part,
        coalesce(causes, []) as causes
    from by_pair
),

shared_out as (
    select
        * exclude (causes),
        [
            struct_pack(
                cause := c.cause,
                years := part.years_per_rate * (c.band.own.rate - c.band.theirs.rate),
                note := coalesce(pair_note, say.also(
                    case
                        when c.band.own.is_hidden or c.band.theirs.is_hidden
                            then say.note('hidden_mid_range', 'Hidden counts enter at mid-range.')
                    end,
                    say.wider_bands(c.band.own.is_spread)
                ))
            ) for c in list_filter(
                [
                    struct_pack(
                        cause := each.cause,
                        band := list_filter(each.rates, lambda r: r.own.age_from = part.age_from)[1]
                    )
                    for each in causes
                ],
                lambda found: found.band.own.is_known and found.band.theirs.is_known
            )
        ] as shares
    from bands
),

listed as (
    select
        * exclude (shares),
        unnest(
            [struct_pack(cause := 'All', years := part.years, note := pair_note)]
            || shares
            || case
                when len(shares) = 0 then []
                else [struct_pack(
                    cause := 'Remainder',
                    years := part.years - list_sum([s.years for s in shares]),
                    note := list_min([s.note for s in shares])
                )]
            end
        ) as share
    from shared_out
)

select
    {{ shown_labels({'cause': 'share.cause'}) }},
    dimension,
    reference,
    part.age_from,
    formula.closed_end(part.age_to) as age_to,
    share.years,
    say.words(share.note, pair_caveat) as note,
    say.codes(share.note, pair_caveat) as note_codes,
    reliable
from listed
