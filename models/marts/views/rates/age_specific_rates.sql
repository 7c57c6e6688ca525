-- The death rate in each age band, with gamma limits, which for plain counts are the exact Poisson ones.
with

-- A band's rate is the same in every age group.
groups as ({{ with_cells(all_groups('blocks.age_group is null')) }}),

cells as (
    select
        {{ labels() }},
        groups.confidence,
        groups.reliability,
        groups.age_problem,
        groups.population_problem,
        groups.caveat,
        groups.is_cause_in_doubt,
        datasets.poisson_limits,
        unnest(groups.cells) as cell
    from groups
    inner join {{ fact('datasets') }} as datasets on groups.dataset_id = datasets.dataset_id
),

counts as (
    select
        * exclude (poisson_limits),
        true as has_counts,
        say.no_deaths_at(cast(null as integer)) as problem,
        1e5 / nullif(cell.population, 0) as per_100k,
        formula.dispersion(
            cell.death_weight, (cell.deaths_min + cell.deaths_max) / 2, cell.population, cell.population_variance
        ) as dispersion,
        formula.weighted_count(cell.deaths_min, cell.deaths_max, 1, 1, cell.death_weight, dispersion) as total,
        case
            when dispersion = 1 and cell.deaths_min % 1 = 0 and cell.deaths_max % 1 = 0 and cell.deaths_max < 100
                then [
                    poisson_limits[cast(cell.deaths_min as integer) + 1][1],
                    poisson_limits[cast(cell.deaths_max as integer) + 1][2]
                ]
        end as small_count_limits
    from cells
),

rates as (
    select
        *,
        case
            when cell.deaths_min is null then coalesce(age_problem, say.no_deaths_at(cell.age_from))
            when cell.population is null then coalesce(population_problem, say.no_population_at(cell.age_from))
            when cell.population = 0 then say.zero_population()
            else say.also(deaths.note, caveat)
        end as remark
    from ({{ with_estimate('counts', 'deaths', 'small_count_limits') }})
)

select
    {{ shown_labels() }},
    cell.age_from,
    formula.closed_end(cell.age_to) as age_to,
    deaths.estimate * per_100k as rate,
    case when cell.has_counts then deaths.ci_lower * per_100k end as ci_lower,
    case when cell.has_counts then deaths.ci_upper * per_100k end as ci_upper,
    cell.deaths_min * per_100k as rate_min,
    cell.deaths_max * per_100k as rate_max,
    case when cell.has_counts then deaths.reliable end as reliable,
    remark.words as note,
    remark.codes as note_codes
from rates
