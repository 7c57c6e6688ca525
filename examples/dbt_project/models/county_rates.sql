-- A macro needs none of lifegap's models. This one pools the years, sexes and tenures of each county.
select
    county,
    rate,
    ci_lower,
    ci_upper
from {{ lifegap.adjusted_rate(ref('synthetic_counts'), group_by=['county'], columns={'population': 'residents'}) }}
