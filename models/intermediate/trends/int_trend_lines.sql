-- One straight line for each series: weighted least squares of its logarithm on the year, with a t interval.
with

figures as (select * from {{ ref('int_trend_figures') }}),

analyses as (select * from {{ ref('int_analyses') }} where analysis = 'joinpoints'),

datasets as (select * from {{ ref('stg_datasets') }}),

spans as (
    select
        dataset_id,
        any_value(note) as note,
        bool_or(is_seasonal) as is_seasonal,
        count(*) filter (where not is_left_out) as periods
    from {{ ref('int_trend_periods') }}
    group by all
),

fits as (
    select
        measure,
        standard,
        dimension,
        reference,
        max(figures.dataset_id) as dataset_id,
        max(figures.confidence) as confidence,
        min(group_id) as group_id,
        min(first_year) filter (where not is_left_out) as year_from,
        max(last_year) filter (where not is_left_out) as year_to,
        count(*) filter (where not is_left_out) as points,
        sum(w * x * x) - pow(sum(w * x), 2) / sum(w) as sxx,
        sum(w * x * y) - sum(w * x) * sum(w * y) / sum(w) as sxy,
        sum(w * y * y) - pow(sum(w * y), 2) / sum(w) as syy,
        -- From the first of 24 months to the last is 1.92 years, and of 8 quarters 1.75.
        bool_or(spans.is_seasonal) and max(x) - min(x) < 1.74 as is_within_seasons,
        case when count(w) = points and points >= 3 and not is_within_seasons then sxy / sxx end as slope,
        -- Figures that happen to lie close to the line are no surer than their own errors say.
        if(bool_or(figures.is_unweighted or datasets.match_joinpoint), 0, 1) as least_scatter,
        sqrt(greatest(least_scatter, (syy - slope * sxy) / nullif(points - 2, 0)) / nullif(abs(sxx), 0)) as slope_se,
        min(problem) as first_problem,
        bool_and(figures.reliable) filter (where not is_left_out) as is_reliable,
        say.all_of([
            case
                when points < 3 then say.note('too_few_periods', 'A trend needs three periods or more.')
                when is_within_seasons
                    then say.note('too_few_periods', 'In so short a time, the seasons pass for a trend. Add years.')
                else first_problem
            end,
            if(slope is not null and not is_reliable, say.doubtful('the trend', 'a period has too few deaths'), null),
            any_value(series_caveat)
        ]) as note,
        -- What the joinpoints are fitted to.
        list(struct_pack(x, y, w, scale, group_id, estimate, se)) filter (where analyses.runs) as figures
    from figures
    inner join datasets on figures.dataset_id = datasets.dataset_id
    inner join spans on figures.dataset_id = spans.dataset_id
    left join analyses on figures.dataset_id = analyses.dataset_id
    group by series_id, measure, standard, dimension, reference
),

lengths as (
    select distinct
        confidence,
        points
    from fits
),

critical_values as (
    select
        *,
        t_quantile((1 + confidence) / 2, points - 2) as t
    from lengths
)

select
    row_number() over () as trend_id,
    fits.* exclude (sxx, sxy, syy, slope_se, is_within_seasons, first_problem, is_reliable, note, figures),
    fits.is_reliable as reliable,
    fits.slope - critical_values.t * fits.slope_se as slope_lower,
    fits.slope + critical_values.t * fits.slope_se as slope_upper,
    say.also(fits.note, spans.note) as note,
    spans.periods - fits.points as absent_points,
    list_sort(fits.figures) as figures
from fits
inner join critical_values on fits.confidence = critical_values.confidence and fits.points = critical_values.points
inner join spans on fits.dataset_id = spans.dataset_id
