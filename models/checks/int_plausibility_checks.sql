-- Figures that no population has, each with its likely cause.
with

levels as (
    select * from {{ ref('int_mortality_levels') }}
    where (is_compared or finding is not null) and not is_from_months
),

findings as (select * from {{ ref('implausible_findings') }}),

odd_bands as (select * from {{ ref('int_odd_bands') }}),

groups as not materialized (select * from {{ ref('int_groups') }} where is_whole_span and not is_from_months),

strata as (select * from {{ ref('int_strata') }}),

-- A small group's odd figure has its note, and is no fault of the file.
life_expectancy as (
    select group_id
    from ({{ with_life_expectancy("(select * from groups where cause = 'All' and deaths_min >= 500)") }})
    where life.is_impossible
),

named as not materialized (
    select
        groups.group_id,
        groups.dataset_id,
        groups.block_id,
        groups.deaths_min,
        say.group_name([groups.period, groups.cause] || strata.labels) as group_name
    from groups
    inner join strata on groups.stratum_id = strata.stratum_id
)

select
    levels.dataset_id,
    'level of mortality' || coalesce(': ' || replace(levels.finding, '_', ' '), '') as subject,
    count(*) as compared,
    count_if(levels.finding is null) as agreed,
    findings.observation || coalesce(' in ' || say.some_of(nullif(levels.period, 'All')), '')
    || '. Most likely ' || findings.likely_cause || '.' as message,
    findings.remedy
from levels
left join findings on levels.finding = findings.finding
group by levels.dataset_id, levels.finding, findings.observation, findings.likely_cause, findings.remedy
union all by name
select
    named.dataset_id,
    'age bands' as subject,
    count(*) as compared,
    0 as agreed,
    arg_max(
        'The rate at ages ' || say.ages(odd_bands.age_from, odd_bands.age_to) || ' in ' || named.group_name
        || ' is many times its neighbours''. Most likely '
        || case
            when regexp_full_match(cast(cast(odd_bands.deaths as bigint) as varchar), '9+|8{3,}|7{3,}')
                then 'its deaths are a code, such as 9999, and no count.'
            else 'its deaths or its population are mistyped, or hold a total.'
        end,
        odd_bands.times
    ) as message,
    arg_max(
        format('It has {:,.0f} deaths among {:,.0f} people.', odd_bands.deaths, odd_bands.population), odd_bands.times
    ) as detail,
    'That period has no rates. Correct the row, or write Suppressed for a hidden count.'
    || ' If it is right, use --confirm high_rates.' as remedy
from odd_bands
inner join named on odd_bands.group_id = named.group_id
group by named.dataset_id
union all by name
select
    named.dataset_id,
    'life expectancy' as subject,
    count(*) as compared,
    0 as agreed,
    'Life expectancy is over 100 or under 40 in ' || arg_max(named.group_name, named.deaths_min)
    || '. Most likely its deaths and its population are not of the same people or years, unless they are historical.'
        as message,
    'Check the labels and the units of both.' as remedy
from life_expectancy
inner join named on life_expectancy.group_id = named.group_id
where named.block_id not in (select block_id from levels where finding is not null)
group by named.dataset_id
