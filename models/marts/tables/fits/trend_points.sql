-- Each period's figure beside the joinpoint fit's value there. A period that was left out has both too.
with

labels as (select * from {{ group_labels() }}),

lines as (select * from {{ ref('int_trend_lines') }} where slope is not null),

series as (select * from {{ ref('int_joinpoint_series') }}),

fits as (select * from {{ ref('int_joinpoint_fits') }}),

points as (
    select
        trend_id,
        measure,
        standard,
        dimension,
        reference,
        reliable,
        unnest(figures) as point
    from lines
),

-- The first and the last segment reach on to any periods that were left out beyond them.
segments as (
    select
        fits.*,
        series.xs[fits.first_place] as first_x,
        if(fits.segment = 1, -1e9, first_x) as after_x,
        if(fits.segment > fits.joinpoints, 1e9, series.xs[fits.last_place]) as last_x
    from fits
    inner join series on fits.trend_id = series.trend_id
),

fitted as (
    select
        points.*,
        segments.segment,
        points.point.scale * exp(segments.first_value + segments.slope * (points.point.x - segments.first_x)) as fitted,
        case
            when points.point.is_provisional
                then say.note('provisional left_out', 'This period is provisional, and was left out of the fit.')
            when points.point.w is null then say.note('left_out', 'This period was left out of the fit.')
        end as note
    from points
    inner join segments
        on
            points.trend_id = segments.trend_id
            and points.point.x > segments.after_x and points.point.x <= segments.last_x
)

select
    labels.* exclude (group_id),
    fitted.measure,
    fitted.standard,
    fitted.dimension,
    fitted.reference,
    fitted.segment,
    fitted.point.estimate as observed,
    fitted.point.se,
    fitted.fitted,
    fitted.point.w is null as is_left_out,
    fitted.note.words as note,
    fitted.note.codes as note_codes,
    fitted.reliable
from fitted
inner join labels on fitted.point.group_id = labels.group_id
