-- The cells of the finest groups, for the Cox fit.
with

analyses as (select * from {{ ref('int_analyses') }} where analysis = 'risk_scores' and runs),

groups_with_fits as not materialized (
    select * from {{ ref('int_groups') }}
    semi join analyses using (dataset_id)
    where can_be_fitted and is_whole_span and not is_grouped and is_finest and not is_unknown
),

-- A fit is of one period, area and cause. A large dataset has those for all causes that have the most deaths.
largest as (
    select root_id
    from groups_with_fits
    where cause = 'All'
    group by dataset_id, root_id
    qualify row_number() over (partition by dataset_id order by sum(deaths_min) desc nulls last, root_id asc) <= 200
),

finest as (
    select * from groups_with_fits
    where
        dataset_id in (select analyses.dataset_id from analyses where analyses.is_for_every_group)
        or root_id in (select largest.root_id from largest)
),

labels as (select * from {{ group_labels() }}),

datasets as (select * from {{ ref('stg_datasets') }}),

-- Bergeron-Boucher et al. cross two sexes with three levels each of race, education and marital status.
marked as (
    select
        finest.*,
        datasets.risk_groups = 'paper' as keeps_to_paper,
        labels.sex in ('Female', 'Male')
        and regexp_full_match(labels.race_ethnicity, '(Non-Hispanic )?(Black|White)|Hispanic( White)?')
        and labels.education in ('High school or less', 'Some college', 'University degree')
        and labels.marital_status in ('Married', 'Previously married', 'Never married') as is_in_paper,
        count_if(is_in_paper) over (partition by finest.root_id) as paper_groups
    from finest
    inner join labels on finest.group_id = labels.group_id
    inner join datasets on finest.dataset_id = datasets.dataset_id
),

chosen as (
    select
        *,
        keeps_to_paper and max(paper_groups) over (partition by dataset_id) != 54 as lacks_paper_groups
    from marked
    qualify is_in_paper or not keeps_to_paper or lacks_paper_groups
),

rebandings as (select * from {{ ref('int_rebandings') }} where comparison = 'finest groups'),

groups as (
    select
        chosen.*,
        coalesce(own.rebanded_id, chosen.group_id) as own_id,
        coalesce(overall.rebanded_id, chosen.all_causes_id) as overall_id
    from chosen
    left join rebandings as own on chosen.group_id = own.group_id
    left join rebandings as overall on chosen.all_causes_id = overall.group_id
),

blocks as (select * from {{ ref('int_blocks') }}),

measured as (
    select *
    from {{ measured_groups() }}
    where group_id in (select unnest([groups.own_id, groups.overall_id]) from groups)
),

cells as (select * from {{ cells_of('measured') }}),

crude_rates as (select
    group_id,
    crude.estimate,
    crude.note
from ({{ with_crude_rate('finest') }})),

life_expectancy as (select
    group_id,
    life.estimate,
    life_table
from ({{ with_life_expectancy('measured') }})),

-- Only groups that are scored themselves lend their life table.
life_tables as (
    select
        group_id,
        band.age_from,
        band.age_to,
        band.person_years
    from (select
        group_id,
        unnest(life_table) as band
    from life_expectancy)
    where group_id in (select groups.own_id from groups)
)

select
    groups.group_id,
    groups.root_id,
    groups.all_causes_root_id,
    cells.age_from,
    formula.likeliest(cells.deaths_min, cells.deaths_max, groups.is_cause_in_doubt) as deaths,
    cells.deaths_min / cells.death_weight as recorded_deaths,
    cells.death_weight > 1 or coalesce(cells.population_variance, 0) > 0 as has_further_error,
    cells.deaths_min < cells.deaths_max as is_hidden,
    cells.population,
    case when all_causes.estimate is not null then life_tables.person_years end as cohort_years,
    own.estimate as life_expectancy,
    groups.cause = 'All' as is_all_causes,
    coalesce(
        case when groups.lacks_paper_groups then say.note(
            'not_the_papers_groups',
            'The data does not divide into the paper''s 54 groups. Use --recode to match them, or --risk-groups all.'
        ) end,
        groups.population_problem,
        groups.age_problem,
        say.no_deaths_at(groups.no_deaths_at),
        say.no_population_at(groups.no_population_at),
        case when crude_rates.estimate is null then crude_rates.note end
    ) as problem
from groups
inner join blocks on groups.block_id = blocks.block_id
inner join cells on groups.own_id = cells.group_id
inner join crude_rates on groups.group_id = crude_rates.group_id
left join life_expectancy as own on groups.own_id = own.group_id
left join life_expectancy as all_causes on groups.overall_id = all_causes.group_id
left join life_tables
    on
        groups.overall_id = life_tables.group_id and cells.age_from = life_tables.age_from
        and cells.age_to = life_tables.age_to
-- A cause of one sex is scored within that sex.
where blocks.only_sex is null or groups.sex in ('All', blocks.only_sex)
