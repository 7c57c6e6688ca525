-- Each period of deaths, pooled window or run of months, with the population that serves it.
with

spans as (select * from {{ ref('int_period_spans') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

pools as (
    select
        dataset,
        unnest(if(pools = [''], [pool], cast(list_filter(pools, lambda each: each != '') as integer[]))) as pool
    from datasets
),

populations as (
    select
        *,
        count(*) over (partition by dataset) = 1 as is_only,
        is_calendar_years and first_year = last_year as is_one_year,
        case
            when is_calendar_years then last_year - first_year + 1
            -- Several financial years.
            when not is_partial and years > 1 and years % 1 = 0 then years
            else 1
        end as years_of_people
    from spans
    where has_population
),

-- Its own period, else the years that it lies in or those at its middle, else the only population there is.
candidates as (
    select
        deaths.dataset,
        deaths.period,
        case
            when deaths.period = people.period then 'own'
            when people.is_one_year and people.first_year between deaths.first_year and deaths.last_year then 'years'
            when
                deaths.years < 1 and not deaths.is_partial and people.years = 1
                and deaths.starts_on + cast((deaths.ends_on - deaths.starts_on) // 2 as integer)
                between people.starts_on and people.ends_on
                and (deaths.first_year is null or not people.is_one_year)
                then 'within'
            when people.period = 'All' or people.is_only then 'only'
        end as fit,
        list(people.period) as population_periods,
        sum(people.years_of_people) as population_years,
        bool_or(people.is_only) as is_only,
        bool_and(people.years = 1) as is_of_single_years,
        fit in ('own', 'within')
        or (fit = 'years' and count(*) = max(deaths.last_year - deaths.first_year + 1)) as covers,
        fit = 'years'
        and abs(avg(people.first_year) - max(deaths.first_year + deaths.last_year) / 2) <= 0.5 as is_central
    from spans as deaths
    inner join populations as people on deaths.dataset = people.dataset
    where deaths.has_deaths
    group by deaths.dataset, deaths.period, fit
),

chosen as (
    select * from candidates
    where covers or is_central or is_only or fit = 'only'
    qualify
        row_number() over (partition by dataset, period order by list_position(['own', 'years', 'within', 'only'], fit))
        = 1
),

served as (
    select
        spans.* exclude (has_deaths, has_population),
        [spans.period] as death_periods,
        chosen.population_periods,
        chosen.population_years,
        coalesce(not chosen.covers, false) as is_borrowed,
        -- Whole years of deaths over fewer years' people leave no doubt about the person-years.
        chosen.is_of_single_years and not spans.is_partial and spans.years > 1 and spans.years % 1 = 0 as is_stretched,
        spans.is_calendar_years and not spans.is_partial as is_whole_years
    from spans
    left join chosen on spans.dataset = chosen.dataset and spans.period = chosen.period
    where spans.has_deaths
),

single_years as (select * from served where is_whole_years and years = 1),

-- Rolling windows of whole years take the place of the years, unless 1 is among their lengths.
pooled as (
    select
        members.dataset,
        min(members.first_year) || '-' || max(members.last_year) as period,
        min(members.first_year) as first_year,
        max(members.last_year) as last_year,
        min(members.starts_on) as starts_on,
        max(members.ends_on) as ends_on,
        false as is_partial,
        false as is_cut,
        bool_or(members.has_doubtful_population) as has_doubtful_population,
        true as is_calendar_years,
        true as is_whole_years,
        false as is_from_months,
        'years' as kind,
        count(*) as years,
        list(members.period) as death_periods,
        case
            when count(members.population_periods) = count(*) then flatten(list(members.population_periods))
        end as population_periods,
        sum(members.population_years) as population_years,
        bool_or(members.is_borrowed) as is_borrowed
    from single_years as ends
    inner join pools on ends.dataset = pools.dataset and pools.pool > 1
    inner join single_years as members
        on
            ends.dataset = members.dataset
            and members.first_year between ends.first_year - pools.pool + 1 and ends.first_year
    group by members.dataset, ends.first_year, pools.pool
    having count(*) = pools.pool
),

given as (select * from served where is_from_months or dataset in (select dataset from pools where pool = 1)),

whole_months as (
    select
        served.*,
        month(served.starts_on) as month_number,
        month(max(served.starts_on) over (partition by served.dataset)) as last_month_number
    from served
    inner join datasets on served.dataset = datasets.dataset and served.first_year >= datasets.months_from
    where served.kind = 'month' and not served.is_partial
),

-- A month ends twelve months, and perhaps a quarter and the year to date.
run_ends as (
    select
        dataset,
        starts_on,
        unnest(list_distinct([
            12, if(month_number % 3 = 0, 3, 12), if(month_number = last_month_number, month_number, 12)
        ])) as months
    from whole_months
),

runs as (
    select
        members.dataset,
        case
            when ends.months = 12 then if(month(ends.starts_on) = 12, 'year', 'twelve months')
            when ends.months = 3 then 'quarter'
            else 'year to date'
        end as run_kind,
        case run_kind
            when 'year' then cast(year(ends.starts_on) as varchar)
            when 'quarter' then year(ends.starts_on) || '-Q' || quarter(ends.starts_on)
            else min(members.period) || ' to ' || max(members.period)
        end as period,
        min(members.first_year) as first_year,
        max(members.last_year) as last_year,
        min(members.starts_on) as starts_on,
        max(members.ends_on) as ends_on,
        false as is_partial,
        false as is_cut,
        bool_or(members.has_doubtful_population) as has_doubtful_population,
        false as is_calendar_years,
        false as is_whole_years,
        true as is_from_months,
        if(ends.months = 12, 1, sum(members.years)) as years,
        list(members.period) as death_periods,
        -- Across New Year, each year's people count for its months.
        case
            when count(members.population_periods) < count(*) then null
            when count(distinct members.population_periods) = 1 then any_value(members.population_periods)
            else flatten(list(members.population_periods))
        end as people_of,
        avg(members.population_years) * len(people_of) / avg(len(members.population_periods)) as population_years
    from run_ends as ends
    inner join whole_months as members
        on
            ends.dataset = members.dataset
            and date_diff('month', members.starts_on, ends.starts_on) between 0 and ends.months - 1
    where ends.months > 1
    group by members.dataset, ends.starts_on, ends.months
    having count(*) = ends.months
),

periods as (
    select * from given
    union all by name
    select * from pooled anti join given using (dataset, period)
    union all by name
    select
        * exclude (run_kind, people_of),
        run_kind as kind,
        people_of as population_periods
    from runs
    anti join given using (dataset, period)
)

select
    periods.* exclude (is_stretched, is_borrowed),
    periods.is_borrowed and not periods.is_from_months as is_borrowed,
    datasets.dataset_id,
    (select min(pools.pool) from pools where pools.dataset = periods.dataset) as shortest_pool,
    -- A period of unstated length is taken to be the population's, unless it is marked partial.
    coalesce(abs(periods.years / coalesce(periods.population_years, periods.years) - 1) < 0.005, not periods.is_partial)
        as is_aligned,
    case
        when is_aligned then null
        when
            datasets.annualise or periods.is_stretched
            or (
                datasets.months_from is not null and not periods.is_partial
                and (periods.is_from_months or periods.years < 1)
            )
            then periods.years / periods.population_years
    end as population_scale,
    if(population_scale is not null and periods.years < 1, periods.years, 1) as years_per_person,
    is_aligned or population_scale is not null as has_person_years,
    -- A part of a year's deaths over the year's people would pass for a low rate.
    (periods.is_partial and periods.starts_on is not null and not has_person_years)
    or periods.has_doubtful_population as has_no_rates
from periods
inner join datasets on periods.dataset = datasets.dataset
