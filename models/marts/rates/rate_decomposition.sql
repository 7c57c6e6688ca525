-- Each difference in crude rates, split into what comes from the rates at each age and what from the age structures.
with

labels as (select * from {{ ref('int_group_labels') }}),

groups as (select * from {{ ref('int_groups') }}),

crude_rates as (select * from {{ ref('int_crude_rates') }}),

parts as (select * from {{ ref('int_kitagawa_parts') }}),

adjusted as (
    select
        group_id,
        dimension,
        bool_or(ci_lower > 1) as is_higher,
        bool_or(ci_upper < 1) as is_lower
    from {{ ref('int_disparities') }}
    where measure in ('adjusted_rate', 'smr')
    group by group_id, dimension
),

checked as (
    select
        parts.*,
        own.caveat,
        own_rate.reliable and their_rate.reliable as reliable,
        own.is_official != theirs.is_official as has_mixed_rates,
        own.unaged_max > 0 or theirs.unaged_max > 0 as has_unaged,
        coalesce(own.age_problem, say.of_reference(theirs.age_problem), case
            when not parts.has_same_bands
                then say.note('bands_differ', 'The two sides have different age bands. Give them the same ones.')
            when not parts.is_complete then coalesce(
                own.population_problem,
                say.no_deaths_at(own.no_deaths_at),
                say.no_population_at(own.no_population_at),
                say.of_reference(say.no_deaths_at(theirs.no_deaths_at)),
                say.note('no_band_population', 'Both sides need a population, or a share of it, in every age band.')
            )
        end) as problem
    from parts
    inner join groups as own on parts.group_id = own.group_id
    inner join groups as theirs on parts.reference_id = theirs.group_id
    inner join crude_rates as own_rate on parts.group_id = own_rate.group_id
    inner join crude_rates as their_rate on parts.reference_id = their_rate.group_id
),

usable as (
    select
        * replace (
            if(problem is null, whole, null) as whole,
            if(problem is null, rates, null) as rates,
            if(problem is null, ages, null) as ages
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
                when (crude_side = 'lower' and adjusted.is_higher) or (crude_side = 'higher' and adjusted.is_lower)
                    then say.note(
                        'reversed_by_standard',
                        'Adjusting for age reverses this comparison, but not clearly with the two sides'' mean age'
                        || ' structure: the result depends on the weight that each age is given.'
                    )
            end,
            say.hidden(0, whole.high - whole.low, usable.is_firm, false),
            if(usable.has_mixed_rates, say.note(
                'mixed_rates', 'Only one of the two sides is at official rates, so they do not compare fairly.'
            ), null),
            if(usable.has_unaged, say.note('unaged_left_out', 'Deaths of unknown age are left out.'), null),
            if(usable.has_empty_band, say.note(
                'empty_band', 'Where one side has nobody in an age band, that band''s difference is all from ages.'
            ), null),
            if(usable.has_survey_error, say.note(
                'doubtful_interval', 'The intervals are too narrow: they leave out the error of the survey populations.'
            ), null)
        ])) as note
    from usable
    left join adjusted on usable.group_id = adjusted.group_id and usable.dimension = adjusted.dimension
)

select
    labels.* exclude (group_id),
    explained.dimension,
    explained.reference,
    if(is_firm, (whole.low + whole.high) / 2, null) as difference,
    whole.ci_lower,
    whole.ci_upper,
    whole.low as difference_min,
    whole.high as difference_max,
    if(is_firm, (rates.low + rates.high) / 2, null) as from_rates,
    rates.ci_lower as from_rates_ci_lower,
    rates.ci_upper as from_rates_ci_upper,
    rates.low as from_rates_min,
    rates.high as from_rates_max,
    if(is_firm, (ages.low + ages.high) / 2, null) as from_ages,
    ages.ci_lower as from_ages_ci_lower,
    ages.ci_upper as from_ages_ci_upper,
    ages.low as from_ages_min,
    ages.high as from_ages_max,
    if(problem is null, explained.reliable, null) as reliable,
    say.words(explained.note, explained.caveat) as note,
    say.codes(explained.note, explained.caveat) as note_codes
from explained
inner join labels on explained.group_id = labels.group_id
