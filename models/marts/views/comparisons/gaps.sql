-- Each group's gap to its reference in life expectancy, in the adjusted YLL rate, and as the GAP.
with

pairs as ({{ with_references(all_groups()) }}),

gaps as ({{ gaps('pairs') }})

select
    {{ shown_labels() }},
    gaps.dimension,
    gaps.standard,
    gaps.reference,
    gaps.life_expectancy_gap,
    gaps.life_expectancy_gap_ci_lower,
    gaps.life_expectancy_gap_ci_upper,
    gaps.life_expectancy_gap_min,
    gaps.life_expectancy_gap_max,
    gaps.syll_gap,
    gaps.syll_gap_ci_lower,
    gaps.syll_gap_ci_upper,
    gaps.syll_gap_min,
    gaps.syll_gap_max,
    gaps.yll_rate,
    gaps.counterfactual_yll_rate,
    gaps.gap_years * gaps.per_100k as gap,
    gaps.gap_years_ci_lower * gaps.per_100k as ci_lower,
    gaps.gap_years_ci_upper * gaps.per_100k as ci_upper,
    gaps.gap_years_min * gaps.per_100k as gap_min,
    gaps.gap_years_max * gaps.per_100k as gap_max,
    gaps.gap_years,
    gaps.gap_years_ci_lower,
    gaps.gap_years_ci_upper,
    gaps.gap_years_min,
    gaps.gap_years_max,
    gaps.excess_deaths,
    gaps.excess_deaths_ci_lower,
    gaps.excess_deaths_ci_upper,
    gaps.excess_deaths_min,
    gaps.excess_deaths_max,
    say.words(gaps.note, gaps.caveat) as note,
    say.codes(gaps.note, gaps.caveat) as note_codes,
    gaps.reliable
from gaps
