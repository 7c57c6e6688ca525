-- The weights of each set of bands under each standard, as lists in order of age.
with

chosen as (
    select
        dataset,
        dataset_id,
        ypll_age,
        intervals,
        match_wonder,
        standard,
        standard = list_min(standards) as is_first_standard
    from (select
        *,
        unnest(standards) as standard
    from {{ ref('stg_datasets') }})
)

select * from ({{ weights_of(ref('int_layouts'), 'chosen', ref('fact_standards'), ref('int_remaining_years')) }})
