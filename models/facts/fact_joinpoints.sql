-- Each series' number of joinpoints, and its average change along their segments.
with

lines as (select * from {{ ref('int_trend_lines') }}),

fits as (select * from {{ ref('int_joinpoint_fits') }} where segment = 1)

select
    lines.{{ label('dataset') }} as dataset,
    lines.series_id,
    lines.measure,
    lines.standard,
    lines.dimension,
    fits.joinpoints,
    fits.average,
    fits.average_lower,
    fits.average_upper
from lines
inner join fits on lines.trend_id = fits.trend_id
