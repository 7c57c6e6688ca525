-- The segments between each series' joinpoints. A series that could not be fitted has one row, which says why.
with

labels as (select * from {{ group_labels() }}),

lines as (select * exclude (figures) from {{ ref('int_trend_lines') }}),

series as (select * from {{ ref('int_joinpoint_series') }}),

fits as (select * from {{ ref('int_joinpoint_fits') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

coding_breaks as (select * from {{ ref('coding_breaks') }}),

breaks as (
    select
        lines.trend_id,
        say.note('coding_break', string_agg(coding_breaks.words, ' ' order by coding_breaks.words)) as note
    from lines
    inner join labels on lines.group_id = labels.group_id
    inner join coding_breaks
        on
            lines.year_from <= coding_breaks.last_before and lines.year_to >= coding_breaks.first_after
            and if(coding_breaks.dimension = 'cause', labels.cause, labels.race_ethnicity) not in ('All', 'Hispanic')
    group by all
),

described as (
    select
        fits.* exclude (trend_id),
        lines.* exclude (slope, note),
        series.xs,
        say.all_of([
            if(lines.slope is null, say.note('not_fitted', 'No trend was fitted.'), null),
            lines.note,
            case
                when series.is_seasonal and datasets.joinpoints is null
                    then say.note(
                        'joinpoints_limited', 'No joinpoints were sought, since seasons would pass for turns.'
                    )
                when fits.most_joinpoints < coalesce(datasets.joinpoints, 1)
                    then say.note(
                        'joinpoints_limited',
                        lines.points || ' periods allow ' || if(fits.joinpoints = 0, 'no', fits.joinpoints || '')
                        || if(fits.joinpoints = 1, ' joinpoint.', ' joinpoints.')
                    )
                when
                    datasets.joinpoints is null and fits.most_joinpoints < least(5, (lines.points - 2) // 5)
                    then say.note(
                        'joinpoints_limited', 'In so long a series, at most ' || fits.most_joinpoints || ' were sought.'
                    )
            end,
            if(lines.slope is not null and lines.absent_points > 0, say.note(
                'periods_missing',
                'Fitted without ' || lines.absent_points || ' period(s) that the group has no row for.'
            ), null),
            if(lines.slope is null, null, breaks.note)
        ]) as note
    from lines
    inner join datasets on lines.dataset_id = datasets.dataset_id
    left join series on lines.trend_id = series.trend_id
    left join fits on lines.trend_id = fits.trend_id
    left join breaks on lines.trend_id = breaks.trend_id
)

select
    labels.* exclude (group_id) replace (
        coalesce(described.year_from || '-' || described.year_to, labels.period) as period
    ),
    described.measure,
    described.standard,
    described.dimension,
    described.reference,
    coalesce(described.segment, 1) as segment,
    described.joinpoints,
    formula.year_at(described.xs[described.first_place]) as year_from,
    formula.year_at(described.xs[described.last_place]) as year_to,
    formula.year_at(described.xs[described.earliest_place]) as year_from_ci_lower,
    formula.year_at(described.xs[described.latest_place]) as year_from_ci_upper,
    formula.percent_change(described.slope) as annual_percent_change,
    formula.percent_change(described.slope_lower) as ci_lower,
    formula.percent_change(described.slope_upper) as ci_upper,
    described.note.words as note,
    described.note.codes as note_codes,
    described.reliable
from described
inner join labels on described.group_id = labels.group_id
