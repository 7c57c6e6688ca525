-- Each group against its reference, age by age: covariances, and its deaths and years at the reference's rates.
with

memberships as (select * from {{ ref('int_memberships') }}),

groups as (select * from {{ ref('int_groups') }}),

cells as not materialized (select * from {{ ref('int_weighted_cells') }} where not as_wonder),

with_references as (
    select
        memberships.group_id,
        memberships.dataset_id,
        memberships.dimension,
        memberships.reference_id,
        memberships.reference,
        memberships.is_within_reference as is_nested,
        case when groups.is_official != reference.is_official then say.note(
            'mixed_rates',
            'Only one of the group and its reference is at official rates, so they do not compare fairly.'
        ) end as rates_caveat
    from memberships
    inner join groups on memberships.group_id = groups.group_id
    inner join groups as reference on memberships.reference_id = reference.group_id
    where memberships.reference_id != memberships.group_id
),

pairs as ({{ on_shared_bands('with_references') }}),

reference_cells as (
    select
        group_id,
        standard,
        age_from,
        age_to,
        deaths_min,
        deaths_max,
        population,
        population_variance,
        death_weight,
        hint,
        per_100k
    from cells
    semi join pairs on cells.group_id = pairs.their_id
),

-- Excess deaths are d - m_ref n (Pifarré i Arolas et al., equation 5).
side_by_side as (
    select
        pairs.group_id,
        pairs.reference_id,
        own.standard,
        own.yll_years,
        own.ypll_years * own.young_weight as ypll_weight,
        own.weight,
        case when own.population = 0 then 0 else own.population / nullif(theirs.population, 0) end as exposure,
        own.age_from,
        own.deaths_min,
        own.deaths_max,
        own.death_weight,
        own.hint,
        theirs.deaths_min as their_min,
        theirs.deaths_max as their_max,
        theirs.death_weight as their_weight,
        theirs.hint as their_hint,
        -- The expected deaths have the error of both populations.
        formula.dispersion(
            formula.dispersion(their_weight, their_max, theirs.population, theirs.population_variance),
            their_max, own.population, own.population_variance
        ) as their_dispersion,
        -- A group's deaths are also its reference's where that contains it.
        case when pairs.is_nested then own.deaths_min else 0 end as shared_deaths,
        shared_deaths * own.per_100k * theirs.per_100k as rate_covariance
    from cells as own
    inner join pairs on own.group_id = pairs.own_id
    left join reference_cells as theirs
        on
            pairs.their_id = theirs.group_id and own.standard = theirs.standard
            and own.age_from = theirs.age_from and own.age_to = theirs.age_to
),

sums as (
    select
        group_id,
        reference_id,
        standard,
        sum(weight * weight * rate_covariance) as adjusted_rate_covariance,
        sum(ypll_weight * ypll_weight * rate_covariance) as ypll_rate_covariance,
        sum(weight * weight * yll_years * yll_years * rate_covariance) as yll_rate_covariance,
        count(deaths_min * exposure * their_min) = count(*) as is_complete,
        sum(shared_deaths * exposure) as deaths_covariance,
        sum(shared_deaths * exposure * yll_years * yll_years) as years_covariance,
        formula.weighted_sum(1e0, deaths_min, deaths_max, age_from, death_weight, death_weight, hint) as observed,
        formula.weighted_sum(exposure, their_min, their_max, age_from, their_weight, their_dispersion, their_hint)
            as expected,
        formula.weighted_sum(
            exposure * yll_years, their_min, their_max, age_from, their_weight, their_dispersion, their_hint
        ) as expected_years
    from side_by_side
    group by group_id, reference_id, standard
)

select
    pairs.* exclude (rates_caveat),
    say.also(pairs.rates_caveat, say.shared_bands(least(pairs.own_id, pairs.their_id))) as caveat,
    sums.* exclude (group_id, reference_id),
    sums.standard = min(sums.standard) over (partition by pairs.dataset_id) as is_first_standard
from pairs
inner join sums on pairs.group_id = sums.group_id and pairs.reference_id = sums.reference_id
