-- Years of potential life lost before an age: as a count, a rate, and a rate adjusted in two ways.
with

groups as ({{ with_cells(all_groups()) }}),

weighted as ({{ with_weights('groups') }}),

years_lost as (select
    *,
    say.years_lost(ypll, adjusted_ypll) as remark
from ({{ with_ypll('weighted') }}))

select
    {{ shown_labels() }},
    standard,
    ypll_age as age_limit,
    age_from,
    formula.closed_end(age_to) as age_to,
    {{ years_lost_columns('ypll') }},
    adjusted_ypll.estimate * young_share as adjusted_rate_all_ages,
    adjusted_ypll.ci_lower * young_share as adjusted_rate_all_ages_ci_lower,
    adjusted_ypll.ci_upper * young_share as adjusted_rate_all_ages_ci_upper,
    adjusted_ypll.low * young_share as adjusted_rate_all_ages_min,
    adjusted_ypll.high * young_share as adjusted_rate_all_ages_max,
    say.words(remark, caveat) as note,
    say.codes(remark, caveat) as note_codes,
    coalesce(adjusted_ypll.reliable and ypll.reliable, ypll.reliable) as reliable
from years_lost
