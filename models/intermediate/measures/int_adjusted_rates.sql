-- The directly adjusted rate: Σ w d, where w is a band's share of the standard over its population, per 100,000.
with

cells as (select * from {{ ref('int_weighted_cells') }} where is_for_rates),

groups as (select * from {{ ref('int_measured_groups') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

weighted as (
    select
        *,
        -- WONDER rounds each band's rate to one decimal before weighting it.
        weight * case
            when as_wonder and band_deaths > 0 then round(band_deaths * per_100k, 1) / band_deaths
            else per_100k
        end as w
    from cells
),

sums as (
    select
        group_id,
        standard,
        as_wonder,
        formula.weighted_sum(w, deaths_min, deaths_max, age_from, death_weight, dispersion, hint) as total,
        -- Tiwari's means are over the standard's bands, so merged cells count as one.
        sum(case when w is not null then 1 / merged_bands end) as standard_bands,
        sum(w * death_weight / merged_bands) / standard_bands as mean_weight,
        sum(pow(w * death_weight, 2) / merged_bands) / standard_bands as mean_square_weight,
        min(case when weight is null then age_from end) as no_standard_at
    from weighted
    group by group_id, standard, as_wonder
),

described as (
    select
        sums.*,
        groups.banded_min / groups.death_weight as deaths_min,
        groups.banded_max / groups.death_weight as deaths_max,
        groups.confidence,
        groups.reliability,
        groups.has_counts,
        if(sums.as_wonder, 'wonder', datasets.intervals) as ci_method,
        coalesce(groups.population_problem, groups.age_problem, say.no_standard_at(sums.no_standard_at)) as problem
    from sums
    inner join groups on sums.group_id = groups.group_id
    inner join datasets on groups.dataset_id = datasets.dataset_id
),

published as (select * from {{ ref('int_published_rates') }}),

rates as ({{ estimates('described') }}),

computed as (
    select
        group_id,
        standard,
        estimate,
        se,
        low,
        high,
        ci_method,
        -- With no deaths, only the gamma methods apply.
        case
            when ci_method = 'dobson' and low > 0 then formula.dobson_lower(low, variance_low, deaths_min, confidence)
            when ci_method = 'wonder' and low > 0 then formula.wonder_lower(low, variance_low, deaths_min, confidence)
            else rates.ci_lower
        end as ci_lower,
        case
            when ci_method = 'dobson' and high > 0
                then formula.dobson_upper(high, variance_high, deaths_max, confidence)
            when ci_method = 'wonder' and high > 0
                then formula.wonder_upper(high, variance_high, deaths_max, confidence)
            when ci_method = 'tiwari'
                then formula.gamma_upper(high, variance_high, mean_weight, mean_square_weight, confidence)
            else rates.ci_upper
        end as ci_upper,
        reliable,
        say.also(note, say.too_few_for_method(ci_method, low, deaths_min)) as note
    from rates
)

-- A file's own adjusted rate stands in where we can make none.
select * from computed
where low is not null or (group_id, standard) not in (select (published.group_id, published.standard) from published)
union all by name
select published.* from published
semi join computed
    on published.group_id = computed.group_id and published.standard = computed.standard and computed.low is null
