-- The view `smr`, with each group's ages, and without the indirect rate.
with groups as ({{ with_cells(all_groups()) }})

select
    {{ shown_labels() }},
    age_from,
    formula.closed_end(age_to) as age_to,
    formula.exactly(deaths_min, deaths_max) as observed,
    expected.deaths as expected,
    ratio.estimate as smr,
    ratio.ci_lower,
    ratio.ci_upper,
    ratio.low as smr_min,
    ratio.high as smr_max,
    ratio.reliable,
    say.words(ratio.note, caveat) as note,
    say.codes(ratio.note, caveat) as note_codes
from (select *, smr as ratio from ({{ with_smr('groups') }}))
