-- Each series' annual percent change along one straight line, and on average along its joinpoints' segments.
with

figures as ({{ trend_figures(all_groups('blocks.has_trends and not strata.is_unknown')) }}),

lines as ({{ trend_lines('figures') }})

select
    {{ shown_labels({'period': "coalesce(lines.year_from || '-' || lines.year_to, " ~ label('period') ~ ')'}) }},
    lines.measure,
    lines.standard,
    lines.dimension,
    lines.reference,
    lines.points,
    formula.percent_change(lines.slope) as annual_percent_change,
    formula.percent_change(lines.slope - lines.margin) as ci_lower,
    formula.percent_change(lines.slope + lines.margin) as ci_upper,
    say.words(lines.note, say.turned(fits.joinpoints)) as note,
    say.codes(lines.note, say.turned(fits.joinpoints)) as note_codes,
    lines.reliable,
    fits.joinpoints,
    formula.percent_change(fits.average) as average_annual_percent_change,
    formula.percent_change(fits.average_lower) as average_annual_percent_change_ci_lower,
    formula.percent_change(fits.average_upper) as average_annual_percent_change_ci_upper,
    lines.slope * lines.middle_value as annual_change,
    (lines.slope - lines.margin) * lines.middle_value as annual_change_ci_lower,
    (lines.slope + lines.margin) * lines.middle_value as annual_change_ci_upper
from lines
left join {{ fact('joinpoints') }} as fits
    on
        lines.series_id = fits.series_id and lines.measure = fits.measure
        and lines.standard is not distinct from fits.standard and lines.dimension is not distinct from fits.dimension
