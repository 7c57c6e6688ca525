-- Each row of expected deaths with its dates, and what is to be said of it.
{{ config(materialized='ephemeral') }}

with

dated as (select * from {{ ref('int_excess_spans') }}),

periods as (select * from {{ ref('int_excess_periods') }}),

partial_periods as (
    select
        dataset_id,
        say.some_of(period) as names
    from periods
    where is_partial and in_span
    group by all
)

select
    dated.*,
    case
        when baseline_years = 0 then say.note('no_baseline', 'The group has no whole period in the baseline.')
        when method is null then say.note('no_baseline', 'The baseline does not cover every season of the year.')
        when is_before_baseline
            then say.note('before_baseline', 'The baseline is not projected back to earlier periods.')
        when lacks_small_counts
            then say.note(
                'no_baseline',
                'Some periods of the baseline have no count, and may have had few deaths or none.'
                || ' Add their rows, or use --absent-is-zero if nobody died.'
            )
        when expected < -1e-9
            then say.note('no_baseline', 'The baseline''s trend falls below zero. Use --baseline-trend none.')
    end as problem,
    say.all_of([
        if(late_start != 0 or early_end != 0, say.note(
            'whole_weeks', 'The sum is of whole weeks, from ' || starts_on || ' to ' || ends_on || '.'
        ), null),
        if(span = 'year' and days < 364, say.note(
            'part_of_year', 'Only ' || periods || ' ' || unit || '(s) of the year.'
        ), null),
        if(is_week_53 or (span = 'year' and unit = 'week' and periods = 53 and days = 371), say.note(
            'week_53', 'The year has 53 weeks' || if(has_population, '.', ', and the last takes week 52''s term.')
        ), null),
        if(span != 'whole' and (days = 366 or (unit = 'month' and days = 29)), say.note(
            'leap_day', 'The expected deaths include 29 February.'
        ), null),
        if(span = 'whole', say.note('partial_left_out', 'Left out as partial: ' || partial_periods.names || '.'), null),
        if(baseline_years < 5, say.note(
            'short_baseline',
            'The baseline has only ' || baseline_years || ' year(s)'
            || if(baseline_years < 3, ', too few for a trend.', '.')
        ), null),
        if(is_flat, say.note('flat_baseline', 'Too few deaths for a trend or seasons: the baseline is flat.'), null),
        if(has_some_population and not has_population, say.note(
            'population_unused', 'Some periods have no population, so none is used.'
        ), null),
        if(has_population and has_unused_ages, say.note(
            'ages_unused', 'Fitted to all ages together, since bands are hidden, missing or differ between periods.'
        ), null),
        if(has_pooled_bands, say.note('bands_pooled', 'Age bands with few deaths are fitted together.'), null),
        if(ages_move_together, say.note(
            'ages_together', 'The interval is widened, since the ages rose and fell together in the baseline.'
        ), null),
        case
            when se is null then say.note('no_interval', 'One year of baseline gives no interval.')
            when expected < 5 then say.doubtful('the excess', 'under five deaths are expected')
            when periods > 1 then say.doubtful(
                'the sum',
                'the baseline''s errors come in streaks, so that it may be '
                || round(streaks, 1) || ' times too narrow'
            )
        end
    ]) as remarks
from dated
left join partial_periods on dated.dataset_id = partial_periods.dataset_id
