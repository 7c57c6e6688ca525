-- Six indices of inequality across levels with figures y, shares p and mid-ranks x, each with its delta-method error.
{{ config(materialized='ephemeral') }}

with

members as (select * from {{ ref('int_index_members') }}),

moments as (
    select
        total_id,
        dimension,
        measure,
        standard,
        nullif(sum(p * y), 0) as mu,
        nullif(sum(p * x * x), 0) as x_variance,
        sum(p * x * y) / x_variance as slope,
        mu + slope / 2 as fitted_last,
        mu - slope / 2 as fitted_first,
        sum(p * y * ln(nullif(y, 0))) / mu - ln(mu) as theil,
        min(y * badness) * max(badness) as best,
        count(y * p) = max(level_count) as is_complete,
        count(se) = count(*) as has_errors,
        bool_and(is_ordered) as is_ordered,
        bool_and(reliable) as reliable,
        max(confidence) as confidence,
        min(group_id) as member_id,
        min(problem) filter (where problem is not null) as problem
    from members
    group by total_id, dimension, measure, standard
),

distances as (
    select
        total_id,
        dimension,
        measure,
        standard,
        avg(abs(y - mu)) as mean_distance,
        avg(sign(round(y - mu, 8))) as mean_side,
        sum(p * pow(y - mu, 2)) as bgv,
        min(case when y = best then level end) as best_level
    from members
    inner join moments using (total_id, dimension, measure, standard)
    group by all
),

wholes as (select * from moments inner join distances using (total_id, dimension, measure, standard)),

-- Each index's derivative in one level's figure. The RII's is that of its logarithm.
gradients as (
    select
        total_id,
        dimension,
        measure,
        standard,
        se,
        p * x / x_variance as of_sii,
        (p + of_sii / 2) / nullif(fitted_last, 0) - (p - of_sii / 2) / nullif(fitted_first, 0) as of_rii,
        2 * p * (y - mu) as of_bgv,
        100 * (sign(round(y - mu, 8)) / level_count - p * mean_side - p * mean_distance / mu) / mu as of_disparity,
        p / mu * (ln(nullif(y, 0) / mu) - theil) as of_theil,
        (best * p / mu - if(level = best_level, 1, 0)) / mu as of_paf
    from members
    inner join wholes using (total_id, dimension, measure, standard)
),

errors as (
    select
        total_id,
        dimension,
        measure,
        standard,
        formula.delta_se(of_sii, se) as sii_se,
        formula.delta_se(of_rii, se) as rii_se,
        formula.delta_se(of_bgv, se) as bgv_se,
        formula.delta_se(of_disparity, se) as disparity_se,
        formula.delta_se(of_theil, se) as theil_se,
        formula.delta_se(of_paf, se) as paf_se
    from gradients
    group by total_id, dimension, measure, standard
),

indices as (
    select
        *,
        case when mu > abs(slope) / 2 then fitted_last / fitted_first end as rii,
        100 * mean_distance / mu as index_of_disparity,
        abs(mu - best) / mu as paf
    from wholes
    inner join errors using (total_id, dimension, measure, standard)
)

select
    total_id,
    dimension,
    measure,
    standard,
    member_id,
    best_level,
    is_complete,
    is_ordered,
    reliable,
    problem,
    case when has_errors then formula.z(confidence) end as z,
    unnest(['sii', 'rii', 'bgv', 'index_of_disparity', 'theil', 'paf']) as statistic,
    unnest([slope, rii, bgv, index_of_disparity, theil, paf]) as estimate,
    unnest([sii_se, rii_se, bgv_se, disparity_se, theil_se, paf_se]) as se
from indices
