-- Life expectancy over each group's whole span of ages, and from 65: the years still to be lived, over the survivors.
with

life_tables as not materialized (select * from {{ ref('int_life_tables') }}),

groups as (select * from {{ ref('int_measured_groups') }}),

spans as (
    select
        *,
        true as is_whole
    from life_tables
    where scenario in ('mid', 'fewest', 'most')
    union all
    select
        * replace (replace(scenario, ' from 65', '') as scenario),
        false as is_whole
    from life_tables
    where age_from >= 65 and not (is_narrowed and life_tables.scenario in ('fewest', 'most'))
),

sums as (
    select
        group_id,
        is_whole,
        min(age_from) as age_from,
        bool_or(is_narrowed) as fits_total,
        {{ expectancy_sums() }} as life
    from spans
    group by group_id, is_whole
),

changes as (
    select
        group_id,
        min(note) filter (where note is not null) as note
    from {{ ref('int_life_table_changes') }}
    group by group_id
),

described as (
    select
        sums.*,
        groups.age_to,
        groups.population as people,
        groups.confidence,
        groups.reliability,
        groups.has_counts,
        groups.deaths_min / groups.death_weight as deaths,
        changes.note as change_note,
        coalesce(groups.population_problem, groups.age_problem, groups.life_table_problem) as problem
    from sums
    inner join groups on sums.group_id = groups.group_id
    left join changes on sums.group_id = changes.group_id
    where sums.is_whole or (sums.age_from = 65 and groups.age_from < 65)
),

expectancies as (
    select
        *,
        coalesce(bool_or(formula.is_too_long(age_from, low)) over (partition by group_id), false) as is_too_long,
        age_from = 0 and high < 40 and age_to = formula.open_age() as is_too_short
    from ({{ expectancy_estimates('described') }})
)

select
    group_id,
    is_whole,
    age_from,
    age_to,
    if(is_too_long, null, estimate) as estimate,
    if(is_too_long, null, se) as se,
    if(is_too_long, null, low) as low,
    if(is_too_long, null, high) as high,
    if(is_too_long, null, ci_lower) as ci_lower,
    if(is_too_long, null, ci_upper) as ci_upper,
    formula.is_reliable(reliability, deaths, null) and not is_doubtful and not is_too_long
    and expectancies.low is not null as reliable,
    is_whole and (is_too_long or is_too_short) as is_impossible,
    case
        when is_too_long then say.too_long(deaths)
        else say.all_of([note, change_note, case when is_too_short then say.note('implausible', if(
            deaths < 500,
            'No population lives so briefly. Most likely the deaths are too few to tell.',
            'No population today lives so briefly. Unless it is historical, most likely the population is too small.'
        )) end])
    end as note
from expectancies
