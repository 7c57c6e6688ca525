-- What each age band of the given groups weighs.
with

bands as materialized (
    select dataset_id, layout_id, middle_year, first_age, end_age, band.age_from, band.age_to
    from (
        select *, unnest(cells) as band
        from (
            select distinct on (layout_id) dataset_id, layout_id, middle_year, age_from as first_age, age_to as end_age, cells
            from frame_groups
        )
    )
),

chosen as (select *, standards[1] as standard, true as is_first_standard from stg_datasets),

years as materialized ({{ remaining_years('bands', 'fact_life_tables') }})

select * from ({{ weights_of('bands', 'chosen', 'fact_standards', 'years') }})
