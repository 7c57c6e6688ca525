-- What the checks of plausibility found, as warnings.
select
    'implausible' as code,
    coalesce(nullif(say.some_of(period), 'All') || ': ', '') || observation || '. Most likely ' || likely_cause || '. ' || remedy as words
from int_mortality_levels
inner join implausible_findings using (finding)
group by observation, likely_cause, remedy
union all
select distinct
    'implausible',
    'The rate at ages ' || say.ages(age_from, age_to) || ' is many times its neighbours'', so its period has no rates.'
    || ' Check that band''s deaths and population. If they are right, use --confirm high_rates.'
from int_odd_bands
