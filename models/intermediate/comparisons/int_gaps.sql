-- Each group's gap to its reference in three currencies (Pifarré i Arolas et al.). Positive is a disadvantage.
with

comparisons as (select * exclude (observed, expected, expected_years) from {{ ref('int_comparisons') }}),

excess as (select * from {{ ref('int_excess') }}),

by_sex as (select distinct total_id from {{ ref('int_memberships') }} where dimension = 'sex'),

yll as not materialized (select * from {{ ref('int_yll') }} where not is_adjusted),

syll as not materialized (select * from {{ ref('int_yll') }} where is_adjusted),

life_expectancy as (select * from {{ ref('int_life_expectancy') }} where is_whole),

life_tables as not materialized (select * from {{ ref('int_life_tables') }} where scenario = 'mid'),

nested as (select * from comparisons where is_nested and is_first_standard),

containing as (select * from life_tables where group_id in (select their_id from nested)),

life_correlations as (
    select
        nested.group_id,
        nested.reference_id,
        formula.expectancy_correlation(own.per_death, own.deaths, theirs.per_death, theirs.deaths) as r
    from life_tables as own
    inner join nested on own.group_id = nested.own_id
    inner join containing as theirs on nested.their_id = theirs.group_id and own.age_from = theirs.age_from
    group by all
),

paired as (
    select
        comparisons.*,
        own_syll,
        their_syll,
        own_life,
        their_life,
        formula.correlation(comparisons.yll_rate_covariance, own_syll.se * their_syll.se) as syll_r,
        coalesce(life_correlations.r, 0) as life_r,
        own_yll.estimate * own_yll.per_100k as yll_rate,
        own_yll.per_100k,
        -- The GAP weighs the reference's rates by the group's own population, so it needs that.
        comparisons.is_complete and own_yll.low is not null as has_range,
        has_range and own_yll.estimate is not null and coalesce(their_syll.estimate, their_yll.estimate) is not null
            as has_estimate,
        case when has_range then {
            'middle': own_yll.estimate, 'low': own_yll.low, 'high': own_yll.high,
            'ci_lower': own_yll.rate_lower, 'ci_upper': own_yll.rate_upper
        } end as years,
        excess.expected_years,
        case when has_range then excess.observed end as observed,
        excess.expected,
        formula.correlation(comparisons.years_covariance, own_yll.se * excess.expected_years.se) as years_r,
        formula.correlation(comparisons.deaths_covariance, excess.observed.se * excess.expected.se) as deaths_r,
        own_yll.reliable and their_yll.reliable as reliable,
        case when has_estimate and comparisons.group_id in (select by_sex.total_id from by_sex) then say.note(
            'sexes_pooled', 'The reference''s rates are of both sexes together, so this is not the sum of their gaps.'
        ) end as sexes_note,
        coalesce(own_yll.rate_problem, own_yll.note) as yll_note
    from comparisons
    left join excess
        on
            comparisons.group_id = excess.group_id and comparisons.dimension = excess.dimension
            and comparisons.standard = excess.standard
    inner join yll as own_yll on comparisons.own_id = own_yll.group_id and comparisons.standard = own_yll.standard
    inner join syll as own_syll on comparisons.own_id = own_syll.group_id and comparisons.standard = own_syll.standard
    inner join yll as their_yll
        on comparisons.their_id = their_yll.group_id and comparisons.standard = their_yll.standard
    inner join syll as their_syll
        on comparisons.their_id = their_syll.group_id and comparisons.standard = their_syll.standard
    left join life_expectancy as own_life on comparisons.own_id = own_life.group_id
    left join life_expectancy as their_life on comparisons.their_id = their_life.group_id
    left join life_correlations
        on
            comparisons.group_id = life_correlations.group_id
            and comparisons.reference_id = life_correlations.reference_id
),

gaps as (
    select
        group_id,
        dimension,
        standard,
        reference,
        their_life.estimate - own_life.estimate as life_expectancy_gap,
        formula.difference_lower(their_life, own_life, life_r) as life_expectancy_gap_ci_lower,
        formula.difference_upper(their_life, own_life, life_r) as life_expectancy_gap_ci_upper,
        their_life.low - own_life.high as life_expectancy_gap_min,
        their_life.high - own_life.low as life_expectancy_gap_max,
        own_syll.estimate - their_syll.estimate as syll_gap,
        formula.difference_lower(own_syll, their_syll, syll_r) as syll_gap_ci_lower,
        formula.difference_upper(own_syll, their_syll, syll_r) as syll_gap_ci_upper,
        own_syll.low - their_syll.high as syll_gap_min,
        own_syll.high - their_syll.low as syll_gap_max,
        yll_rate,
        case when has_estimate then expected_years.middle * per_100k end as counterfactual_yll_rate,
        per_100k,
        case when has_estimate then years.middle - expected_years.middle end as gap_years,
        formula.difference_lower(years, expected_years, years_r) as gap_years_ci_lower,
        formula.difference_upper(years, expected_years, years_r) as gap_years_ci_upper,
        years.low - expected_years.high as gap_years_min,
        years.high - expected_years.low as gap_years_max,
        case when has_estimate then observed.middle - expected.middle end as excess_deaths,
        formula.difference_lower(observed, expected, deaths_r) as excess_deaths_ci_lower,
        formula.difference_upper(observed, expected, deaths_r) as excess_deaths_ci_upper,
        observed.low - expected.high as excess_deaths_min,
        observed.high - expected.low as excess_deaths_max,
        reliable,
        caveat,
        sexes_note,
        say.compared(own_syll, their_syll) as syll_note,
        case
            when own_life.group_id is null then say.note('all_causes_only', 'Life expectancy is for all causes only.')
            else say.compared(own_life, their_life)
        end as life_note,
        case when gap_years * per_100k is null then coalesce(
            yll_note, syll_note, say.note('no_reference_population', 'The reference group has nobody in some age band.')
        ) end as gap_note
    from paired
),

noted as (
    select
        *,
        say.also(syll_note, nullif(life_note, syll_note)) as estimates_note,
        nullif(gap_note, syll_note) as further_note
    from gaps
)

select
    * exclude (syll_note, life_note, gap_note, estimates_note, further_note, caveat, sexes_note),
    say.all_of([estimates_note, further_note, caveat, sexes_note]) as note
from noted
