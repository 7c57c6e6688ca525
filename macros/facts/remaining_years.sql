{#
  The years that a death in each band loses: the mean of a standard life table over the band's ages. Of the user's tables, a
  layout takes those of the nearest year, or with no dates the latest: one for all, and perhaps one for each sex.
#}
{% macro remaining_years(bands, life_tables) %}
    with
    nearest_tables as (
        select layouts.layout_id, given.period, given.sex
        from (select distinct dataset_id, layout_id, middle_year from {{ bands }}) as layouts
        inner join (select distinct dataset_id, period, sex from {{ life_tables }}) as given on layouts.dataset_id = given.dataset_id
        qualify rank() over (
            partition by layouts.layout_id order by abs(try_cast(given.period as integer) - layouts.middle_year), given.period desc) = 1
    ),

    {#- An open band is read at one age: midway to 95, and at least five years in. #}
    ages as (
        select
            bands.*,
            chosen.period as table_period,
            chosen.sex,
            unnest(case
                when bands.age_to = formula.open_age() then [greatest((bands.age_from + 95) // 2, bands.age_from + 5)]
                else range(bands.age_from, bands.age_to)
            end) as age
        from {{ bands }} as bands
        inner join nearest_tables as chosen on bands.layout_id = chosen.layout_id
    )

    select
        ages.layout_id,
        ages.sex,
        ages.age_from,
        case when count(life_tables.years) = count(*) then avg(life_tables.years) end as yll_years
    from ages
    asof left join {{ life_tables }} as life_tables
        on
            ages.dataset_id = life_tables.dataset_id and ages.table_period = life_tables.period
            and ages.sex = life_tables.sex and ages.age >= life_tables.age
    group by all
{% endmacro %}
