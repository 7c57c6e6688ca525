-- Each fit's range of scores beside the spread of the groups' death rates (Bergeron-Boucher et al.).
with

scores as (select * from {{ ref('risk_scores') }}),

cells as (select * from {{ ref('int_risk_cells') }} where problem is null and population > 0),

labels as (select * from {{ group_labels() }}),

-- Rates differ a hundredfold between ages, so each age's deviation is taken over its mean.
by_age as (
    select
        labels.dataset,
        labels.period,
        labels.area,
        labels.cause,
        stddev_samp(cells.deaths / cells.population) / nullif(avg(cells.deaths / cells.population), 0) as spread
    from cells
    inner join labels on cells.group_id = labels.group_id
    group by labels.dataset, labels.period, labels.area, labels.cause, cells.age_from
),

spreads as (
    select
        * exclude (spread),
        avg(spread) as rate_spread
    from by_age
    group by all
),

ranges as (
    select
        dataset,
        period,
        area,
        cause,
        model,
        count(score) as scored_groups,
        min(score) as lowest_score,
        max(score) as highest_score,
        max(sd_threshold) as sd_threshold,
        100 * avg(cast(high_risk_by_sd as integer)) as percent_high_risk,
        bool_and(reliable) as reliable,
        first(say.note(note_codes, note) order by score is null, note) as fit_note,
        case when count(score) between 1 and count(*) - 1 then say.note(
            'groups_left_out', 'The range leaves out the groups that have no score.'
        ) end as range_note
    from scores
    group by dataset, period, area, cause, model
)

select
    ranges.* exclude (reliable, fit_note, range_note),
    ranges.highest_score - ranges.lowest_score as score_range,
    spreads.rate_spread,
    ranges.reliable,
    say.words(ranges.fit_note, ranges.range_note) as note,
    say.codes(ranges.fit_note, ranges.range_note) as note_codes
from ranges
left join spreads using (dataset, period, area, cause)
