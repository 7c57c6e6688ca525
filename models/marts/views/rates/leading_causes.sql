-- Each group's causes in rank by deaths and by years lost, with the doubt that hidden counts leave.
{% set whole = labels(but=['cause']) ~ ', measure' %}
with

groups as ({{ with_cells(all_groups(
    "blocks.has_ranked_causes and (blocks.cause = 'All' or len(blocks.ranked_in) > 0)",
    'blocks.ranked_in, blocks.overlaps_rivals'
)) }}),

-- A count of years is the same under every standard.
weighted as (select * from ({{ with_weights('groups') }}) where is_first_standard),

young_years as ({{ with_ypll('weighted') }}),

counted as (
    select
        *,
        formula.likeliest(deaths_min, deaths_max, is_cause_in_doubt) as middle,
        formula.has_estimate(middle, deaths_min, deaths_max, sqrt(middle), is_cause_in_doubt) as is_firm,
        formula.poisson_limits(deaths_min / death_weight, deaths_max / death_weight, confidence) as limits
    from ({{ with_yll('young_years') }})
),

burdens as (
    select
        {{ labels() }},
        ranked_in,
        overlaps_rivals,
        is_official,
        provisional_note,
        unnest(['deaths', 'ypll', 'yll']) as measure,
        unnest([
            struct_pack(
                estimate := case when is_firm then middle end,
                se := null,
                low := deaths_min,
                high := deaths_max,
                ci_lower := death_weight * limits[1],
                ci_upper := death_weight * limits[2],
                reliable := formula.is_reliable(reliability, deaths_min / death_weight, null),
                note := case
                    when deaths_min is null then coalesce(say.no_deaths_at(no_deaths_at), say.needs_counts())
                    else say.of_range(deaths_min, deaths_max, is_firm, false, is_cause_in_doubt)
                end
            ),
            formula.figure(ypll),
            formula.figure(yll)
        ]) as burden
    from counted
),

-- Each list is ranked on its own.
listed as (
    select
        *,
        unnest(ranked_in) as cause_list
    from (
        select
            *,
            any_value(case
                when {{ label('cause') }} = 'All' then struct_insert(burden, is_official := is_official)
            end) over (partition by {{ whole }}) as overall
        from burdens
    )
),

rivalries as (
    select
        *,
        -- Equal sums of years may differ in their last digits, so a lead must be more than that.
        1e-12 * burden.high as noise,
        list(
            struct_pack(
                cause := {{ label('cause') }},
                low := burden.low,
                high := burden.high,
                is_firm := burden.estimate is not null
            )
        )
            over (partition by {{ whole }}, cause_list) as rivals
    from listed
),

leads as (
    select
        * exclude (rivals),
        case
            when burden.low is not null then [
                struct_pack(
                    is_behind := r.low + r.high > burden.low + burden.high + noise,
                    is_surely_behind := r.low > burden.high + noise,
                    may_be_behind := r.cause != {{ label('cause') }} and coalesce(r.high > burden.low + noise, true),
                    -- Where the ranges overlap, their middles decide only if both are estimates.
                    is_undecided := r.low is not null and not (burden.estimate is not null and r.is_firm)
                ) for r in rivals
            ]
        end as leads
    from rivalries
    where len(rivals) > 1 or overall is not null
),

ranks as (
    select
        * exclude (leads),
        case
            when not list_bool_or([r.may_be_behind and not r.is_surely_behind and r.is_undecided for r in leads])
                then 1 + len(list_filter(leads, lambda r: r.is_behind))
        end as rank,
        1 + len(list_filter(leads, lambda r: r.is_surely_behind)) as rank_min,
        1 + len(list_filter(leads, lambda r: r.may_be_behind)) as rank_max
    from leads
),

noted as (
    select
        *,
        say.all_of([
            case
                when rank_min != rank_max
                    then say.note(
                        'rank_in_doubt',
                        'Hidden or missing counts leave the rank in doubt: between '
                        || rank_min
                        || ' and '
                        || rank_max
                        || '.'
                    )
            end,
            burden.note,
            provisional_note,
            case when overlaps_rivals then say.note('causes_overlap', 'It shares deaths with others of its list.') end,
            case
                when overall.is_official
                    then say.note('official_rates', 'The share is of the deaths that the official rates imply.')
            end,
            case
                when overall.low is null
                    then
                        say.note(
                            'no_all_causes',
                            'A share needs the deaths from all causes. Add them, or set causes_complete.'
                        )
            end
        ]) as remark
    from ranks
)

select
    {{ shown_labels() }},
    measure,
    rank,
    rank_min,
    rank_max,
    -- The middle of a range would pass for a count.
    case when measure = 'deaths' then formula.exactly(burden.low, burden.high) else burden.estimate end as value,
    burden.ci_lower,
    burden.ci_upper,
    burden.low as value_min,
    burden.high as value_max,
    100 * burden.estimate / nullif(overall.estimate, 0) as share,
    100 * burden.low / nullif(overall.high, 0) as share_min,
    100 * burden.high / nullif(overall.low, 0) as share_max,
    remark.words as note,
    remark.codes as note_codes,
    nullif(cause_list, '') as cause_list,
    burden.reliable
from noted
