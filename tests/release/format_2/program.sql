select period, round(per_thousand(rate), 6) as rate, rate < target as is_met
from regional_rates inner join targets using (dataset, region) order by period;

select sex, year_from, year_to, round(annual_percent_change, 6) as change
from mine.turns where dataset = 'years' and measure = 'adjusted_rate' order by all;

select period, cause, deaths, round(rate, 6) as rate from crude_rates
where dataset = 'registry' and cause in ('Drug overdose', 'Any opioid')
    and (area, region, sex, age_group) = ('All', 'All', 'All', 'All')
order by all;

select cause_list, rank, cause, value from leading_causes
where dataset = 'registry' and measure = 'deaths' and period = '2021' and age_group = '0-74'
    and (area, region, sex) = ('All', 'All', 'All')
order by all;

select measure, deaths, births, round(rate, 6) as rate from infant_mortality
where dataset = 'registry' and period = '2019-2021' and (area, region, sex, cause) = ('All', 'All', 'All', 'All')
order by all;

select area, round(value, 6) as value, rank, rank_lower, rank_upper, against_parent from area_ranks
where dataset = 'counties' and measure = 'adjusted_rate' and tenure = 'All' order by area;

select area, round(smr, 4) as smr from smoothed_rates where dataset = 'counties' and tenure = 'All' order by area;

select area, deaths_min, deaths_max, note_codes from crude_rates
where dataset = 'counties' and tenure = 'Renter' order by area;

select observed, round(expected, 4) as expected, round(ci_lower, 4) as ci_lower from excess_mortality
where dataset = 'months' and span = 'whole';

select level, parent from levels where dataset = 'districts' and dimension = 'area' order by level;

select period, starts_on, ends_on from periods where dataset = 'oldest';

select year, cast(sum(deaths) as integer) as deaths from bi.deaths where dataset = 'registry' group by year order by year;

with chosen as (from cells where dataset = 'years' and sex != 'All' and period in ('2016', '2019'))
select sex, round(rate, 6) as rate, round(ci_upper, 6) as ci_upper
from adjusted_rate(chosen, group_by := ['sex'], standard := 'esp2013') order by sex
