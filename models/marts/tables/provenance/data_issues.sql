-- Warnings and notes about each dataset, from the readers and from the models.
with

datasets as (select * from {{ ref('stg_datasets') }}),

from_readers as ({{ input_table('issues') }}),

level_issues as (select * from {{ ref('int_level_issues') }}),

group_issues as (select * from {{ ref('int_group_issues') }}),

excess_issues as (select * from {{ ref('int_excess_issues') }}),

blocks as (select * from {{ ref('int_blocks') }}),

checks as (select * from {{ ref('int_checks') }} where message is not null),

analyses as (select * from {{ ref('int_analyses') }}),

found as (
    select * from level_issues
    union all
    select * from group_issues
    union all
    select * from excess_issues
    union all
    select
        dataset_id,
        'warning' as severity,
        'check_failed' as code,
        message,
        remedy
    from checks
    where message not in (select message from from_readers)
    union all
    select
        dataset_id,
        'warning' as severity,
        'borrowed_population' as code,
        'One population, which is not of the deaths'' period, serves ' || say.some_of(period) || '.' as message,
        'Give a population for each period if it changed much.' as remedy
    from blocks
    where is_borrowed and period != 'All'
    group by dataset_id
    union all
    select
        dataset_id,
        'warning' as severity,
        'not_person_years' as code,
        'The deaths of ' || say.some_of(period) || ' do not cover the same length of time as the population.'
        || ' Their rates are not per year, and their life tables are NULL.' as message,
        'Use --annualise for yearly rates and life tables.' as remedy
    from blocks
    where not has_person_years and not has_no_rates
    group by dataset_id
    union all
    select
        dataset_id,
        'warning' as severity,
        'partial_period' as code,
        'The deaths cover only a part of ' || say.some_of(period) || ', so there are no rates for that.' as message,
        if(
            count(years) > 0, '--annualise scales them to a year.',
            'Give the last day with --covers, and use --annualise.'
        ) as remedy
    from blocks
    where is_partial and has_no_rates and not is_cut and population_years is not null
    group by dataset_id
    union all
    select
        dataset_id,
        'warning' as severity,
        'some_ages_only' as code,
        'The deaths cover ages ' || say.ages(age_from, age_to) || ' only, so every measure is for those ages.'
            as message,
        'Do not compare them with figures for all ages. If a band was lost, add it.' as remedy
    from blocks
    where not is_restricted and (age_from > 0 or age_to < formula.open_age())
    group by dataset_id, age_from, age_to
    union all
    select
        dataset_id,
        'info' as severity,
        'fits_for_main_groups' as code,
        'In so large a dataset, these are fitted for the main groups only: '
        || string_agg(replace(analysis, '_', ' '), ', ' order by analysis) || '.' as message,
        'For more groups, use --run ' || string_agg(analysis, ' --run ' order by analysis) || '.' as remedy
    from analyses
    where runs and not is_for_every_group
    group by dataset_id
)

select * from from_readers
union all by name
select
    datasets.dataset,
    found.* exclude (dataset_id)
from found
inner join datasets on found.dataset_id = datasets.dataset_id
