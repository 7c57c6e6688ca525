-- Each group's ratio and difference to its reference, and whether adjusting for age reverses the comparison.
with

pairs as ({{ with_references(all_groups()) }}),

compared as ({{ disparities('pairs') }})

select
    {{ shown_labels() }},
    dimension,
    measure,
    standard,
    reference,
    ratio,
    ci_lower,
    ci_upper,
    ratio_min,
    ratio_max,
    difference,
    difference_ci_lower,
    difference_ci_upper,
    difference_min,
    difference_max,
    crude_side * formula.side_of_one(ratio, ratio_min, ratio_max) = -1 and (ci_lower > 1 or ci_upper < 1) as reversed,
    say.words(compared.note, caveat) as note,
    say.codes(compared.note, caveat) as note_codes,
    reliable
from compared
