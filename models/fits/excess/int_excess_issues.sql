-- Warnings about a baseline that is short or that the data does not cover, and about a sum that is in doubt.
{{ config(materialized='ephemeral') }}

with

datasets as (select * from {{ ref('stg_datasets') }} where baseline[1] != ''),

series as (select * from {{ ref('int_excess_series') }}),

sums as (
    select
        dataset_id,
        coalesce(problem, doubt) as reason
    from {{ ref('int_excess_rows') }}
    where span = 'whole' and baseline_years > 0
),

covered as (
    select
        datasets.dataset_id,
        array_to_string(datasets.baseline, ', ') as baseline,
        datasets.excess_span[1] != '' as has_span,
        coalesce(
            'The data has ' || min(series.year) || ' to ' || max(series.year) || '.',
            'The data has no counts of deaths for dated periods of a year or less.'
        ) as has,
        list(distinct series.year) filter (where series.is_baseline) as years,
        list_filter(
            list_distinct(flatten(list_transform(
                datasets.baseline,
                lambda span: generate_series(year(formula.first_day(span)), year(formula.last_day(span)))
            ))),
            lambda each: not list_contains(years, each)
        ) as lacking,
        bool_or(series.in_span) as has_sum
    from datasets
    left join series on datasets.dataset_id = series.dataset_id
    group by datasets.dataset_id, datasets.baseline, datasets.excess_span
),

said as (
    select
        dataset_id,
        unnest([
            case
                when years is null
                    then {
                        'code': 'baseline_outside_data',
                        'message': 'The baseline ' || baseline || ' is outside the data, so no deaths are expected. '
                        || has,
                        'remedy': 'Choose years that it has. With --pool, keep the single years, as in --pool 1,3.'
                    }
                when len(lacking) > 0 then {
                    'code': 'baseline_outside_data',
                    'message': 'The baseline ' || baseline || ' lacks '
                    || array_to_string(list_sort(lacking)[1:10], ', ') || '. ' || has,
                    'remedy': 'Add those years, or choose others.'
                }
            end,
            case when len(years) < 5 then {
                'code': 'short_baseline',
                'message': 'The baseline has only ' || array_to_string(list_sort(years), ', ')
                || ', so its trend is uncertain, or left out. ' || has,
                'remedy': 'Five years or more are better.'
            } end,
            case when years is not null and not has_sum then {
                'code': 'no_excess_span',
                'message': 'No whole period is ' || if(has_span, 'within --excess-span', 'after the baseline')
                || ', so there is no sum of excess deaths. ' || has,
                'remedy': 'Choose an earlier baseline, or another --excess-span.'
            } end
        ]) as issue
    from covered
)

select
    dataset_id,
    'warning' as severity,
    issue.code,
    issue.message,
    issue.remedy
from said
where issue is not null
union all
select
    dataset_id,
    'warning' as severity,
    'no_excess_sum' as code,
    'There is no sum of excess deaths for ' || count(*) || ' group(s). ' || min(reason.words) as message,
    null as remedy
from sums
where reason is not null
group by dataset_id, reason.codes
