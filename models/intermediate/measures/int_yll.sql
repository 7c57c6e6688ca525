-- Years of life lost: Σ y d, where y is a standard life table's remaining years, as a count and as an adjusted rate.
with

cells as (select * from {{ ref('int_weighted_cells') }} where not as_wonder),

groups as (select * from {{ ref('int_measured_groups') }}),

sums as (
    select
        group_id,
        standard,
        formula.weighted_sum(yll_years, deaths_min, deaths_max, age_from, death_weight, death_weight, hint) as years,
        formula.weighted_sum(
            yll_years * weight * per_100k, deaths_min, deaths_max, age_from, death_weight, dispersion, hint
        ) as adjusted_years,
        bool_or(yll_years is null) as lacks_life_table,
        min(case when weight is null then age_from end) as no_standard_at
    from cells
    group by group_id, standard
),

checked as (
    select
        sums.*,
        groups.confidence,
        groups.reliability,
        groups.has_counts,
        groups.population_problem,
        groups.no_population_at,
        case when groups.no_population_at is null then groups.population end as people,
        groups.population_variance as people_variance,
        coalesce(groups.age_problem, case
            when sums.lacks_life_table
                then say.note('life_table_starts_late', 'The life table for YLL starts above the data''s first age.')
        end) as years_problem
    from sums
    inner join groups on sums.group_id = groups.group_id
),

figures as ({{ years_lost_figures('checked') }})

select * from figures
