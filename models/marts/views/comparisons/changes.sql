-- Each group against itself in the period before, and in the period that `reference` names.
with

pairs as ({{ with_earlier_periods(all_groups()) }}),

changes as ({{ changes('pairs') }})

select
    {{ shown_labels() }},
    changes.measure,
    changes.standard,
    changes.reference_period as reference,
    changes.is_previous,
    changes.later.estimate as value,
    changes.earlier.estimate as reference_value,
    changes.difference,
    changes.ci_lower,
    changes.ci_upper,
    changes.difference_min,
    changes.difference_max,
    changes.ratio,
    changes.ratio_ci_lower,
    changes.ratio_ci_upper,
    changes.p_value,
    changes.direction,
    changes.is_provisional,
    changes.later.reliable and changes.earlier.reliable as reliable,
    changes.change_note.words as note,
    changes.change_note.codes as note_codes
from changes
