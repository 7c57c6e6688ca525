-- Warnings about levels: unmatched, overlapping or undercounted ones.
{{ config(materialized='ephemeral') }}

with

levels as (select * from {{ ref('int_levels') }} where dimension != 'cause'),

unmatched as (select * from {{ ref('int_unmatched_totals') }}),

schedules as (select * from {{ ref('stg_schedules') }}),

named as (
    select
        * exclude (code),
        case
            when has_deaths and not has_population and population_levels > 0 then 'no_population'
            when
                has_deaths and not has_population
                and dataset_id in (select other.dataset_id from levels as other where other.has_population)
                then 'deaths_only'
            when not has_deaths and not is_used then 'no_deaths'
            when not has_deaths and absent_is_zero and death_levels > 0 then 'zero_deaths'
        end as code
    from levels
    where is_named
)

select
    dataset_id,
    if(code = 'deaths_only', 'info', 'warning') as severity,
    code,
    dimension || ' ' || say.some_of(level) || case code
        when 'no_population' then ': in the deaths and not in the population. Counts are shown, rates are NULL.'
        when 'deaths_only' then ': the population is not broken down this way. Counts are shown, rates are NULL.'
        when 'no_deaths' then ': in the population and not in the deaths, so left out, also from the totals.'
        else ': in the population and not in the death records, so counted as having no deaths.'
    end as message,
    'If that is not intended, check the spelling in both files, or add the missing rows.' as remedy
from named
where code is not null
group by dataset_id, dimension, code
union all
select
    dataset_id,
    'warning' as severity,
    'overlapping_levels' as code,
    'The levels of ' || dimension || ' overlap, so they are not summed: ' || say.some_of(level) || '.' as message,
    'Use one classification in all files, or add the published total.' as remedy
from named
where has_overlap
group by dataset_id, dimension
union all
select distinct
    dataset_id,
    'warning' as severity,
    'unmatched_total' as code,
    'The levels of ' || dimension || ' do not add up to its published total,'
    || ' so they are not summed where it is missing.'
        as message,
    'If they should add up, look for a missing, doubled or overlapping level.' as remedy
from unmatched
union all
select
    dataset_id,
    'info' as severity,
    'summed_total' as code,
    'For ' || dimension || ', ''All'' is the sum of ' || say.some_of(level) || ', and of nobody else.' as message,
    'Add the published total if you need everyone.' as remedy
from levels
where is_required and not has_death_total and dimension = 'race_ethnicity' and required_parts < 4 and parent = total
group by dataset_id, dimension
union all
select distinct
    dataset_id,
    'warning' as severity,
    'aian_undercount' as code,
    'US death certificates miss about a quarter of AIAN deaths, so the AIAN figures are too low.' as message,
    'Give correction ratios with --race-ratios, or say so when you publish.' as remedy
from levels
where dimension = 'race_ethnicity' and has_deaths and level like '%AIAN' and (dataset_id, level) not in (
    select (dataset_id, race_ethnicity) from schedules where kind = 'race_ratio'
)
