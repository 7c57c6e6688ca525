-- Years of potential life lost: Σ y d over the ages under the limit, as a count and as an adjusted rate.
with

cells as (select * from {{ ref('int_weighted_cells') }} where is_young and not as_wonder),

groups as (select * from {{ ref('int_measured_groups') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

standards as (
    select
        dataset_id,
        unnest(standards) as standard
    from datasets
),

sums as (
    select
        group_id,
        standard,
        formula.weighted_sum(ypll_years, deaths_min, deaths_max, age_from, death_weight, death_weight, hint) as years,
        formula.weighted_sum(
            ypll_years * young_weight * per_100k, deaths_min, deaths_max, age_from, death_weight, dispersion, hint
        ) as adjusted_years,
        min(case when population is null then age_from end) as no_population_at,
        case when count(population) = count(*) then sum(population * share_under_limit) end as people,
        sum(population_variance * share_under_limit * share_under_limit) as people_variance,
        max(young_share) as young_share,
        bool_or(ypll_years is null) as is_open_under_limit,
        min(case when young_weight is null then age_from end) as no_standard_at
    from cells
    group by group_id, standard
),

checked as (
    select
        groups.group_id,
        standards.standard,
        sums.* exclude (group_id, standard),
        groups.confidence,
        groups.reliability,
        groups.has_counts,
        groups.population_problem,
        coalesce(groups.age_problem, case
            when sums.group_id is null then say.no_young_ages()
            when sums.is_open_under_limit
                then say.note(
                    'open_band_young',
                    'The open last band starts under the YPLL age. Use finer bands, or a lower --ypll-age.'
                )
        end) as years_problem
    from groups
    inner join standards on groups.dataset_id = standards.dataset_id
    left join sums on groups.group_id = sums.group_id and standards.standard = sums.standard
),

figures as ({{ years_lost_figures('checked', passed='young_share') }})

select * from figures
