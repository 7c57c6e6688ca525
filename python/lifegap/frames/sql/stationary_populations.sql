-- Rates without a population stand for deaths in their life table's population, as in int_death_facts.
with rates as (select *, rate as deaths, 1 as population from given_rates)

select series, age_from, age_to, rate, greatest(coalesce(person_years, 1), 1e-9) as people
from ({{ life_table('rates', 'series, formula.is_band(age_from)') }})
