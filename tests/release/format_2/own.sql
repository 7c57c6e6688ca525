-- What a user added to the warehouse.
create table targets as select 'registry' as dataset, 'North' as region, 900.0 as target;
create view regional_rates as
select dataset, period, region, rate from adjusted_rates
where region != 'All' and (sex, cause, age_group) = ('All', 'All', 'All');
comment on view regional_rates is 'Mine.';
create macro per_thousand(rate) as rate / 100;
create schema mine;
create view mine.turns as from trend_segments where segment > 1;
