-- Whether each group's gap to its reference has closed since an earlier period.
with

groups as ({{ with_earlier_periods(all_groups()) }}),

pairs as ({{ with_references('groups') }}),

changes as ({{ gap_changes('pairs') }})

select
    {{ shown_labels() }},
    changes.dimension,
    changes.measure,
    changes.standard,
    changes.reference,
    changes.reference_period,
    changes.is_previous,
    changes.later.estimate as value,
    changes.earlier.estimate as earlier_value,
    changes.difference,
    changes.ci_lower,
    changes.ci_upper,
    changes.difference_min,
    changes.difference_max,
    changes.p_value,
    changes.direction,
    changes.is_provisional,
    changes.later.reliable and changes.earlier.reliable as reliable,
    changes.change_note.words as note,
    changes.change_note.codes as note_codes
from changes
