-- What the joinpoints add to a straight line, as in the view `trends`.
select
    row,
    joinpoints,
    formula.percent_change(average) as average_annual_percent_change,
    formula.percent_change(average_lower) as average_annual_percent_change_ci_lower,
    formula.percent_change(average_upper) as average_annual_percent_change_ci_upper,
    say.words(say.note(note_codes, note), say.turned(joinpoints)) as note,
    say.codes(say.note(note_codes, note), say.turned(joinpoints)) as note_codes
from given_joinpoints
