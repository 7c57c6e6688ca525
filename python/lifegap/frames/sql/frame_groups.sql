-- The given groups, with the columns that a warehouse's with_cells() gives.
with

described as (
    select
        given.* exclude (row, period, reference_stratum_id, is_nested, is_exclusive),
        group_id as original_id,
        group_id as whole_span_id,
        group_id as whole_sex_id,
        given.age_from = 0 and given.age_to = formula.open_age() as is_all_ages,
        datasets.* exclude (confirmed),
        list_contains(datasets.confirmed, 'unknown_ages') as accepts_unknown_ages,
        case when datasets.unknown_ages = 'spread' then formula.spread_factors(given.unaged, given.cells) end as spread,
        1 as population_scale,
        cast(null as double[]) as race_ratios,
        false as has_no_people,
        false as is_from_months,
        false as has_official_rates,
        false as has_uneven_bands
    from given_groups as given
    cross join (
        select dataset_id, confidence, formula.z(confidence) as z, reliability, confirmed, unknown_ages from stg_datasets
    ) as datasets
),

spread_cells as ({{ with_unknown_ages_spread('described') }}),

totals as ({{ totals_of_cells('spread_cells') }})

{{ problems_of_groups('totals') }}
