-- Each gap over what the group loses to one cause, in the same currency.
{% set carried = labels() ~ ', gap, dimension, reference, standard' %}
with

causes as (select * from {{ fact('blocks') }} where cause != 'All'),

pairs as (
    select * from ({{ with_references(all_groups("blocks.cause = 'All' and blocks.has_causes")) }})
),

gaps as (
    select
        {{ labels() }},
        block_id,
        own_stratum_id as stratum_id,
        dimension,
        reference,
        standard,
        struct_pack(gap := gap_years * per_100k, syll_gap, life_expectancy_gap, note, reliable, caveat) as gap
    from ({{ gaps('pairs') }})
),

overall_groups as ({{ with_cells('gaps') }}),

by_cause as (
    select
        {{ carried }},
        causes.block_id,
        lives.stratum_id,
        lives.life as overall_life,
        lives.life_table as overall_life_table,
        lives.overall
    from (select *, {{ overall() }} as overall from ({{ with_life_expectancy('overall_groups') }})) as lives
    inner join causes on lives.block_id = causes.all_causes_block_id
),

cause_groups as (select *, {{ cause_cells('overall') }} as cause_cells from ({{ with_cells('by_cause') }})),

weighted as ({{ with_weights('cause_groups', 'own.standard') }}),

years_lost as ({{ with_yll('weighted') }}),

losses as (
    select
        {{ carried }},
        cause as benchmark_cause,
        provisional_note,
        gap.reliable and formula.is_reliable(reliability, deaths_min / death_weight, null) as reliable,
        gap.life_expectancy_gap as life_gap,
        abs(gap.life_expectancy_gap) / nullif(round(gain.estimate, 12), 0) as life_ratio,
        unnest(['gap', 'syll_gap', 'life_expectancy_gap']) as metric,
        unnest([gap.gap, gap.syll_gap, gap.life_expectancy_gap]) as value,
        unnest([yll.estimate * yll.per_100k, adjusted_yll.estimate, gain.estimate]) as loss,
        unnest([yll.low * yll.per_100k, adjusted_yll.low, gain.low]) as loss_min,
        unnest([yll.high * yll.per_100k, adjusted_yll.high, gain.high]) as loss_max,
        unnest([coalesce(yll.note, yll.rate_problem), adjusted_yll.note, gain.note]) as loss_note
    from ({{ with_gain_without_cause('years_lost') }})
),

-- The paper's headline. The ratios have no sign, so it needs both gaps to point the same way.
benchmarks as (
    select
        *,
        abs(value) / nullif(round(loss, 12), 0) as ratio,
        case when metric != 'life_expectancy_gap' then sign(value) = sign(life_gap) end as agrees,
        say.also(
            case
                when value is null then say.also(gap.note, gap.caveat)
                when round(loss, 12) = 0
                    then say.also(say.note('no_loss', 'The group loses nothing to this cause.'), provisional_note)
                else say.with_provisional(say.also(loss_note, gap.caveat), provisional_note)
            end,
            case
                when not agrees
                    then say.note(
                        'gaps_disagree',
                        'This gap and that in life expectancy point different ways, so their sizes do not compare.'
                    )
            end
        ) as remark
    from losses
)

select
    {{ shown_labels() }},
    dimension,
    reference,
    standard,
    metric,
    benchmark_cause,
    value,
    loss,
    loss_min,
    loss_max,
    ratio,
    remark.words as note,
    remark.codes as note_codes,
    case when agrees then 100 * (ratio / nullif(life_ratio, 0) - 1) end as percent_over_life_expectancy,
    reliable
from benchmarks
