-- The weights of each set of bands under each standard, as lists in order of age.
with

weights as (select * from {{ ref('int_band_weights') }}),

datasets as (select * from {{ ref('stg_datasets') }}),

by_sex as (
    select
        layout_id,
        list(struct_pack(sex, years)) as years_by_sex
    from (
        select
            layout_id,
            sex,
            list(yll_years order by age_from) as years
        from {{ ref('int_remaining_years') }}
        where sex != 'All'
        group by all
    )
    group by layout_id
),

listed as (
    select
        dataset_id,
        layout_id,
        standard,
        as_wonder,
        max(young_share) as young_share,
        list(
            struct_pack(
                weight, young_weight, share_under_limit := cast(share_under_limit as double),
                ypll_years := cast(ypll_years as double), yll_years,
                band_from := cast(band_from as integer), first_cell, last_cell
            ) order by age_from
        ) as weights
    from weights
    group by all
)

select
    datasets.dataset,
    own.layout_id,
    own.standard,
    own.standard = list_min(datasets.standards) as is_first_standard,
    datasets.ypll_age,
    datasets.intervals,
    own.young_share,
    own.weights,
    wonder.weights as wonder_weights,
    by_sex.years_by_sex
from listed as own
inner join datasets on own.dataset_id = datasets.dataset_id
left join listed as wonder on own.layout_id = wonder.layout_id and own.standard = wonder.standard and wonder.as_wonder
left join by_sex on own.layout_id = by_sex.layout_id
where not own.as_wonder
