-- Kitagawa (1955): with age shares p and rates m, a crude difference is Σ mean(p) Δm + Σ mean(m) Δp.
-- Each is one weighted sum of deaths less another, and takes its limits from the gamma limits of those two.
{{ config(materialized='ephemeral') }}

with

pairs as ({{ on_shared_bands(ref('int_kitagawa_pairs')) }}),

groups as (
    select * from {{ ref('int_measured_groups') }} where group_id in (select unnest([own_id, their_id]) from pairs)
),

labels as (select * from {{ ref('int_group_labels') }}),

given_shares as (
    select
        labels.group_id,
        counts.age_from,
        counts.age_to,
        max(counts.age_share) as age_share
    from {{ ref('stg_counts') }} as counts
    inner join labels using ({{ group_columns() }})
    where counts.age_share is not null
    group by all
),

-- Rates without a population have only a stand-in for it, so their age structure must be given.
sized as (
    select
        cells.*,
        groups.confidence,
        if(groups.has_counts, cells.population, given_shares.age_share) as size
    from {{ ref('int_measured_cells') }} as cells
    inner join groups on cells.group_id = groups.group_id
    left join given_shares
        on
            cells.group_id = given_shares.group_id and cells.age_from = given_shares.age_from
            and cells.age_to = given_shares.age_to
),

shares as (
    select
        *,
        size / nullif(sum(size) over (partition by group_id), 0) as share,
        case when population > 0 then 1e5 / population when population = 0 and deaths_max = 0 then 0 end as per_100k
    from sized
),

-- Where one side has nobody in a band, it takes the other's rate, so the band's whole difference is from ages.
bands as (
    select
        pairs.*,
        own,
        theirs,
        own.population = 0 or theirs.population = 0 as is_empty,
        if(is_empty, 0, (own.share + theirs.share) / 2) as mean_share,
        (own.share - theirs.share) / if(is_empty, 1, 2) as half_shift,
        if(pairs.is_nested, own.deaths_min * own.death_weight, 0) as shared_deaths
    from pairs
    inner join shares as own on pairs.own_id = own.group_id
    left join shares as theirs
        on pairs.their_id = theirs.group_id and own.age_from = theirs.age_from and own.age_to = theirs.age_to
),

-- What a death adds to each part: `a` for the group's and `b` for the reference's.
weights as (
    select
        bands.*,
        parts.part,
        sides.side,
        bands.own.per_100k * case parts.part
            when 'difference' then bands.own.share when 'from_rates' then bands.mean_share else bands.half_shift
        end as a,
        bands.theirs.per_100k * case parts.part
            when 'difference' then -bands.theirs.share when 'from_rates' then -bands.mean_share else bands.half_shift
        end as b,
        greatest(sides.side * a, 0) as own_w,
        greatest(sides.side * b, 0) as their_w,
        own_w * own_w * bands.own.death_weight as own_variance,
        their_w * their_w * bands.theirs.death_weight as their_variance,
        2 * own_w * their_w * bands.shared_deaths as shared_variance
    from bands
    cross join (values ('difference'), ('from_rates'), ('from_ages')) as parts (part)
    cross join (values (1), (-1)) as sides (side)
),

sums as (
    select
        group_id,
        dimension,
        reference,
        reference_id,
        part,
        side,
        any_value(own.confidence) as confidence,
        bool_and(own.has_counts and theirs.has_counts) as has_counts,
        bool_and(theirs.group_id is not null) and (count(*) > 1 or min(least(own_id, their_id)) > 0) as has_same_bands,
        count(a + b + own.deaths_min + theirs.deaths_min) = count(*) as is_complete,
        bool_or(is_empty) as has_empty_band,
        bool_or(own.population_variance > 0 or theirs.population_variance > 0) as has_survey_error,
        sum(own_w * own.deaths_min + their_w * theirs.deaths_min) as low,
        sum(own_w * own.deaths_max + their_w * theirs.deaths_max) as high,
        sum(own_variance * own.deaths_min + their_variance * theirs.deaths_min + shared_variance) as variance_low,
        sum(own_variance * own.deaths_max + their_variance * theirs.deaths_max + shared_variance) as variance_high,
        sum(greatest(-a * b, 0) * shared_deaths) as covariance,
        max(greatest(own_w * own.death_weight, their_w * theirs.death_weight)) as top_weight
    from weights
    group by group_id, dimension, reference, reference_id, part, side
),

limits as (
    select
        *,
        sqrt((variance_low + variance_high) / 2) as se,
        formula.is_firm((low + high) / 2, low, high, se) as is_firm,
        formula.gamma_lower(low, variance_low, confidence) as ci_lower,
        formula.fay_feuer_upper(high, variance_high, top_weight, confidence) as ci_upper
    from sums
),

differences as (
    select
        added.* exclude (low, high, is_firm, ci_lower, ci_upper),
        added.is_firm and taken.is_firm as is_firm,
        formula.correlation(added.covariance, added.se * taken.se) as r,
        struct_pack(
            low := added.low - taken.high,
            high := added.high - taken.low,
            ci_lower := if(added.has_counts, formula.difference_lower(added, taken, r), null),
            ci_upper := if(added.has_counts, formula.difference_upper(added, taken, r), null)
        ) as figure
    from limits as added
    inner join limits as taken
        on added.group_id = taken.group_id and added.dimension = taken.dimension and added.part = taken.part
    where added.side = 1 and taken.side = -1
)

select
    group_id,
    dimension,
    reference,
    reference_id,
    bool_and(has_same_bands) as has_same_bands,
    bool_and(is_complete) as is_complete,
    bool_and(is_firm) as is_firm,
    bool_or(has_empty_band) as has_empty_band,
    bool_or(has_survey_error) as has_survey_error,
    any_value(figure) filter (where part = 'difference') as whole,
    any_value(figure) filter (where part = 'from_rates') as rates,
    any_value(figure) filter (where part = 'from_ages') as ages
from differences
group by group_id, dimension, reference, reference_id
