-- Each area's smoothed life expectancy from its first age and from 65, or the reason that it has none.
with

areas as (
    select
        * exclude (age_from),
        unnest([age_from] || if(age_from < 65 and list_contains(ages, 65), [65], [])) as age_from
    from {{ ref('int_area_life_cells') }}
),

fits as (select * from {{ ref('int_area_life_fits') }}),

paired as (
    select
        areas.*,
        struct_pack(fits.age_from, fits.years, fits.ci_lower, fits.ci_upper) as fit
    from areas
    left join fits on areas.group_id = fits.group_id and areas.age_from = fits.age_from
)

select
    group_id,
    sibling_set_id,
    dimension,
    parent,
    age_from,
    formula.closed_end(age_to) as age_to,
    smoothed.years,
    smoothed.ci_lower,
    smoothed.ci_upper,
    smoothed.reliable,
    smoothed.note,
    caveat
from ({{ with_smoothed_life('paired') }})
