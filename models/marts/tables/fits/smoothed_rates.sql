-- Modelled rates: each area's ratio to its parent, drawn toward its siblings', times the parent's rate.
with

labels as (select * from {{ group_labels() }}),

counts as (select * from {{ ref('int_area_counts') }} where is_smoothed),

fits as (select * from {{ ref('int_area_fits') }}),

groups as not materialized (select * from {{ measured_groups() }}),

parents as ({{ with_weights('(select * from groups where group_id in (select counts.their_id from counts))') }}),

adjusted as (
    select
        group_id,
        standard,
        adjusted.estimate,
        adjusted.low,
        adjusted.high
    from ({{ with_adjusted_rate('parents') }})
),

weights as (
    select
        group_id,
        standard,
        unnest(formula.ages_of(cells)) as age_from,
        unnest(coalesce(
            [w.weight for w in wonder_weights], [c.weight for c in weighted]
        )) as weight,
        unnest(coalesce(
            [w.band_from for w in wonder_weights], [c.band_from for c in weighted]
        )) as band_from
    from parents
),

-- Where the parent's counts are hidden too, its rate is that of the counts that were fitted for it.
fitted_bands as (
    select
        counts.sibling_set_id,
        counts.their_id,
        unnest(counts.ages) as age_from,
        unnest(counts.parent_people) as people,
        unnest(fits.parent_rates) as rate
    from counts
    inner join fits on counts.group_id = fits.group_id
    where fits.parent_rates is not null
),

weighed as (
    select
        fitted_bands.sibling_set_id,
        weights.standard,
        1e5 * max(weights.weight) * weighted_avg(fitted_bands.rate, fitted_bands.people) as part
    from fitted_bands
    inner join weights on fitted_bands.their_id = weights.group_id and fitted_bands.age_from = weights.age_from
    group by fitted_bands.sibling_set_id, weights.standard, weights.band_from
),

fitted_rates as (
    select
        sibling_set_id,
        standard,
        sum(part) as rate
    from weighed
    group by all
),

described as (
    select
        counts.group_id,
        counts.dimension,
        counts.parent,
        adjusted.standard,
        fits.* exclude (group_id, parent_rates),
        case
            when not counts.is_by_age then 1e5 * fits.expected / counts.people[1]
            when adjusted.low = adjusted.high then adjusted.estimate
            when adjusted.low is not null then fitted_rates.rate
        end as parent_rate,
        coalesce(counts.problem, say.smoothed(fits.outcome, counts.is_by_age)) as remark,
        say.all_of([
            if(fits.smr is not null and counts.is_by_age and parent_rate is null, say.note(
                'no_parent_rate', 'The whole that it is part of has no adjusted rate, so there is only the SMR.'
            ), null),
            if(fits.smr is not null and counts.has_summed_ranges, say.doubtful(
                'the smoothed rate', 'its counts are sums of hidden ones'
            ), null),
            groups.caveat
        ]) as further_remarks
    from counts
    inner join groups on counts.group_id = groups.group_id
    left join fits on counts.group_id = fits.group_id
    left join adjusted on counts.their_id = adjusted.group_id and counts.is_by_age
    left join fitted_rates
        on counts.sibling_set_id = fitted_rates.sibling_set_id and adjusted.standard = fitted_rates.standard
)

select
    labels.* exclude (group_id),
    described.standard,
    described.dimension,
    described.parent,
    described.smr * described.parent_rate as rate,
    described.smr_lower * described.parent_rate as ci_lower,
    described.smr_upper * described.parent_rate as ci_upper,
    described.smr,
    described.smr_lower as smr_ci_lower,
    described.smr_upper as smr_ci_upper,
    described.prior_weight,
    described.expected,
    described.parent_rate,
    say.words(described.remark, described.further_remarks) as note,
    say.codes(described.remark, described.further_remarks) as note_codes,
    described.smr_upper - described.smr_lower <= described.smr as reliable
from described
inner join labels on described.group_id = labels.group_id
