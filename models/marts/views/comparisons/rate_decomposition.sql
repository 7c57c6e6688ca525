-- Each difference in crude rates, split into what comes from the rates at each age and what from the age structures.
{% set pair = labels() ~ ', dimension, reference, is_nested, is_higher, is_lower' %}
{% set condition = 'not blocks.skips_decomposition and not strata.is_unknown' %}
with

pairs as (
    select * from ({{ with_references(all_groups(condition)) }})
    where reference_stratum_id not in (select stratum_id from {{ fact('strata') }} where is_unknown)
),

-- Each group with its references, and whether it is clearly above or below them once it is adjusted for age.
with_references as (
    select
        {{ labels() }},
        dimension,
        reference,
        is_nested,
        block_id,
        own_stratum_id as stratum_id,
        block_id as their_block_id,
        reference_stratum_id as their_stratum_id,
        bool_or(ci_lower > 1) as is_higher,
        bool_or(ci_upper < 1) as is_lower
    from ({{ disparities('pairs') }})
    where measure in ('adjusted_rate', 'smr')
    group by all
    union all by name
    -- And with its own first period.
    select
        own.* exclude (first_block_id, age_group_position, starts_on),
        'period' as dimension,
        first.period as reference,
        false as is_nested,
        first.block_id as their_block_id,
        own.stratum_id as their_stratum_id
    from {{ all_groups(condition, 'listed.first_block_id, blocks.age_group_position, blocks.starts_on') }} as own
    inner join {{ fact('blocks') }} as first
        on own.first_block_id = first.whole_block_id and own.age_group_position = first.age_group_position
    where own.starts_on > first.ends_on
),

own_side as (
    select
        {{ pair }},
        their_block_id as block_id,
        their_stratum_id as stratum_id,
        original_id as own_id,
        side as own
    from ({{ structure_to_compare('with_references', 'formula.group_id(own.their_block_id, own.their_stratum_id)') }})
),

both_sides as (
    select
        {{ pair }},
        confidence,
        own,
        side as theirs
    from ({{ structure_to_compare('own_side', 'own.own_id') }})
),

checked as (
    select
        *,
        own.caveat,
        own.reliable and theirs.reliable as reliable,
        own.is_official != theirs.is_official as has_mixed_rates,
        own.unaged_max > 0 or theirs.unaged_max > 0 as has_unaged,
        coalesce(own.age_problem, say.of_reference(theirs.age_problem), case
            when not has_same_bands
                then say.note('bands_differ', 'The two sides have different age bands. Give them the same ones.')
            when not is_complete
                then coalesce(
                    own.population_problem,
                    say.no_deaths_at(own.no_deaths_at),
                    say.no_population_at(own.no_population_at),
                    say.of_reference(say.no_deaths_at(theirs.no_deaths_at)),
                    say.note('no_band_population', 'Both sides need a population, or a share of it, in every age band.')
                )
        end) as problem
    from ({{ with_kitagawa('both_sides') }})
),

usable as (
    select
        * replace (
            case when problem is null then whole end as whole,
            case when problem is null then rates end as rates,
            case when problem is null then ages end as ages
        )
    from checked
),

explained as (
    select
        usable.*,
        case when round(whole.low, 9) > 0 then 'higher' when round(whole.high, 9) < 0 then 'lower' end as crude_side,
        case
            when round(coalesce(rates.ci_lower, rates.low), 9) > 0 then 'higher'
            when round(coalesce(rates.ci_upper, rates.high), 9) < 0 then 'lower'
        end as rates_side,
        coalesce(usable.problem, say.all_of([
            case
                when crude_side != rates_side
                    then say.note(
                        'reversed_by_ages',
                        'The crude rate is ' || crude_side || ' than the reference''s because the age structures'
                        || ' differ. With the mean of the two for both, it is ' || rates_side || '.'
                    )
                when (crude_side = 'lower' and is_higher) or (crude_side = 'higher' and is_lower)
                    then say.note(
                        'reversed_by_standard',
                        'Adjusting for age reverses this comparison, but not clearly with the two sides'' mean age'
                        || ' structure: the result depends on the weight that each age is given.'
                    )
            end,
            say.hidden(0, whole.high - whole.low, usable.is_firm, false),
            case when usable.has_mixed_rates then say.note(
                'mixed_rates', 'Only one of the two sides is at official rates, so they do not compare fairly.'
            ) end,
            case when usable.has_unaged then say.note('unaged_left_out', 'Deaths of unknown age are left out.') end,
            case when usable.has_empty_band then say.note(
                'empty_band', 'Where one side has nobody in an age band, that band''s difference is all from ages.'
            ) end,
            case when usable.has_survey_error then say.note(
                'doubtful_interval', 'The intervals are too narrow: they leave out the error of the survey populations.'
            ) end
        ])) as note
    from usable
)

select
    {{ shown_labels() }},
    explained.dimension,
    explained.reference,
    case when is_firm then (whole.low + whole.high) / 2 end as difference,
    whole.ci_lower,
    whole.ci_upper,
    whole.low as difference_min,
    whole.high as difference_max,
    case when is_firm then (rates.low + rates.high) / 2 end as from_rates,
    rates.ci_lower as from_rates_ci_lower,
    rates.ci_upper as from_rates_ci_upper,
    rates.low as from_rates_min,
    rates.high as from_rates_max,
    case when is_firm then (ages.low + ages.high) / 2 end as from_ages,
    ages.ci_lower as from_ages_ci_lower,
    ages.ci_upper as from_ages_ci_upper,
    ages.low as from_ages_min,
    ages.high as from_ages_max,
    case when problem is null then explained.reliable end as reliable,
    say.words(explained.note, explained.caveat) as note,
    say.codes(explained.note, explained.caveat) as note_codes
from explained
