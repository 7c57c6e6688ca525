-- What each age band of the given groups weighs.
with

bands as materialized (
    select dataset_id, layout_id, middle_year, first_age, end_age, band.age_from, band.age_to
    from (select 1 as dataset_id, *, unnest(bands) as band from given_layouts)
),

chosen as (select *, standards[1] as standard, true as is_first_standard from stg_datasets),

years as materialized ({{ remaining_years('bands', 'fact_life_tables') }})

select * from ({{ weights_of('bands', 'chosen', 'fact_standards', 'years') }})
