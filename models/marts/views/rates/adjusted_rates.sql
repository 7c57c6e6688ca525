-- Directly age-adjusted death rates, for each group and standard.
with

groups as ({{ with_cells(all_groups()) }}),

weighted as ({{ with_weights('groups') }}),

rates as ({{ with_adjusted_rate('weighted') }})

select
    {{ shown_labels() }},
    standard,
    age_from,
    formula.closed_end(age_to) as age_to,
    adjusted.estimate as rate,
    adjusted.ci_lower,
    adjusted.ci_upper,
    adjusted.low as rate_min,
    adjusted.high as rate_max,
    adjusted.se,
    adjusted.ci_method,
    adjusted.reliable,
    say.words(adjusted.note, caveat) as note,
    say.codes(adjusted.note, caveat) as note_codes
from rates
