-- Each series' straight line, with the points that joinpoints are fitted to. A group's `row` is its series.
with

groups as (select *, age_problem is not null as lacks_ages from ({{ with_cells(all_groups()) }})),

figures as (
    select
        headline.*,
        "label row" as series_id,
        min(group_id) over (partition by "label row") as rebanded_series_id,
        blocks.place_in_trend,
        pow(se / nullif(estimate, 0), 2) as log_variance,
        false as bands_differ,
        cast(null as varchar) as dimension,
        cast(null as varchar) as reference
    from ({{ headline_figures('groups', labels() ~ ', group_id, lacks_ages', ['adjusted_rate', 'ypll_rate', 'crude_rate']) }})
        as headline
    inner join fact_blocks as blocks on "label period" = blocks.period and "label cause" = blocks.cause
)

select
    "label row" as row,
    measure,
    year_from,
    year_to,
    points,
    formula.percent_change(slope) as annual_percent_change,
    formula.percent_change(slope - margin) as ci_lower,
    formula.percent_change(slope + margin) as ci_upper,
    reliable,
    note.words as note,
    note.codes as note_codes,
    slope is not null as is_fitted,
    least_scatter,
    is_seasonal,
    list_sort([{'x': p.x, 'y': p.y, 'w': p.w} for p in list_filter(figures, lambda each: each.w is not null)]) as fitted,
    [p.x for p in fitted] as xs,
    [p.y for p in fitted] as ys,
    [p.w for p in fitted] as ws
from ({{ trend_lines('figures') }})
-- Without ages, the crude rate is all there is.
qualify measure = 'crude_rate' or not bool_or(measure = 'crude_rate') over (partition by series_id)
