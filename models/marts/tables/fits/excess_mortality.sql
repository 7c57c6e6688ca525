-- Observed less expected deaths. The interval carries the baseline's own error, and the whole range of hidden counts.
with

labels as (select * from {{ group_labels() }}),

datasets as (select * from {{ ref('stg_datasets') }}),

groups as (select * from {{ ref('int_groups') }} where can_be_fitted),

partial_periods as (select * from {{ ref('int_excess_periods') }} where is_partial),

fitted as (select * from {{ ref('int_excess_rows') }}),

found as (
    select
        * exclude (remarks) replace (
            if(missing_periods > 0, null, observed_min) as observed_min,
            if(missing_periods > 0, null, observed_max) as observed_max
        ),
        coalesce(problem, doubt, remarks) as remark
    from fitted
    union all by name
    select
        groups.group_id as first_group_id,
        groups.dataset_id,
        partial_periods.period,
        partial_periods.starts_on,
        partial_periods.ends_on,
        'partial' as span,
        1 as periods,
        0 as baseline_periods,
        groups.deaths_min as observed_min,
        groups.deaths_max as observed_max,
        say.note('partial_unexpected', 'The period is incomplete, so it has no expected deaths and is in no sum.')
            as remark
    from partial_periods
    inner join groups on partial_periods.dataset_id = groups.dataset_id and partial_periods.period = groups.period
),

ranges as (
    select
        *,
        case when problem is null and observed_min + expected is not null then greatest(expected, 0) end as middle,
        middle - least(slack, middle) as expected_min,
        middle + slack as expected_max,
        case when doubt is null then observed_min - expected_max end as excess_min,
        case when doubt is null then observed_max - expected_min end as excess_max,
        excess_min = excess_max or formula.is_firm(middle, excess_min, excess_max, se) as is_firm,
        case when is_firm then (observed_min + observed_max) / 2 - middle end as excess,
        -- With no deaths in the baseline, the count's own limits are all that is known.
        critical_value * if(middle < 1e-6, sqrt(observed_max), se) as margin,
        critical_value * expected_se as expected_margin,
        excess_min - margin as ci_lower,
        excess_max + margin as ci_upper,
        case when middle >= 1e-6 then 100 / middle end as per_cent
    from found
),

-- A provisional count may fall short of the expected only because deaths are still to be counted.
judged as (
    select
        ranges.*,
        say.provisional(
            (ranges.ends_on >= datasets.provisional_from) is true,
            (ranges.ends_on >= datasets.pending_from and labels.cause != 'All') is true
        ) as provisional_note,
        (provisional_note is not null and ranges.ci_upper < 0) is true as is_too_early
    from ranges
    inner join datasets on ranges.dataset_id = datasets.dataset_id
    inner join labels on ranges.first_group_id = labels.group_id
),

shown as (
    select
        * replace (
            {% for name in ['excess', 'excess_min', 'excess_max', 'ci_lower', 'ci_upper'] -%}
                if(is_too_early, null, {{ name }}) as {{ name }},
            {% endfor -%}
            say.all_of([if(is_too_early, say.too_early(), null), remark, provisional_note]) as remark
        )
    from judged
)

select
    labels.* exclude (group_id) replace (ranges.period as period),
    ranges.span,
    ranges.starts_on,
    ranges.ends_on,
    ranges.periods,
    ranges.baseline_periods = ranges.periods as is_baseline,
    formula.exactly(ranges.observed_min, ranges.observed_max) as observed,
    ranges.observed_min,
    ranges.observed_max,
    case when ranges.is_firm or ranges.expected_min = ranges.expected_max then ranges.middle end as expected,
    ranges.expected_min,
    ranges.expected_max,
    if(ranges.expected_margin > ranges.expected_min, 0, ranges.expected_min - ranges.expected_margin)
        as expected_ci_lower,
    ranges.expected_max + ranges.expected_margin as expected_ci_upper,
    ranges.excess,
    ranges.excess_min,
    ranges.excess_max,
    case when ranges.is_firm then ranges.margin / ranges.critical_value end as se,
    ranges.ci_lower,
    ranges.ci_upper,
    ranges.excess * ranges.per_cent as percent,
    ranges.ci_lower * ranges.per_cent as percent_ci_lower,
    ranges.ci_upper * ranges.per_cent as percent_ci_upper,
    array_to_string(datasets.baseline, ', ') as baseline,
    ranges.method as baseline_method,
    ranges.trend as baseline_trend,
    ranges.dispersion,
    say.words(say.hidden(ranges.excess_min, ranges.excess_max, ranges.is_firm, false), ranges.remark) as note,
    say.codes(say.hidden(ranges.excess_min, ranges.excess_max, ranges.is_firm, false), ranges.remark) as note_codes,
    formula.is_reliable(datasets.reliability, ranges.middle, null) as reliable
from shown as ranges
inner join datasets on ranges.dataset_id = datasets.dataset_id
inner join labels on ranges.first_group_id = labels.group_id
