{#
  The deaths and people of each band of some groups, before it is decided whether they may have rates.
  `groups` has block_id and stratum_id. Data without ages has one band, which its totals for all ages fill.
#}
{% macro observed_bands(groups) %}
    with

    bands as (
        select
            wanted.block_id,
            wanted.stratum_id,
            bands.population_block_id,
            bands.age_from,
            bands.age_to,
            unnest(if(bands.age_from = 0 and bands.age_to = formula.open_age(), [0, formula.all_ages()], [bands.age_from]))
                as age_row
        from {{ groups }} as wanted
        inner join {{ ref('int_bands') }} as bands on wanted.block_id = bands.block_id
        where bands.banding = 'shared' and bands.is_clean
    )

    select
        bands.block_id,
        bands.stratum_id,
        bands.age_from,
        bands.age_to,
        if(count(deaths.deaths_min) = 0 and blocks.absent_is_zero, 0, max(deaths.deaths_min)) as deaths_min,
        if(count(deaths.deaths_min) = 0 and blocks.absent_is_zero, 0, max(deaths.deaths_max)) as deaths_max,
        coalesce(
            max(deaths.substitute_population) filter (where deaths.deaths_min is not null),
            max(people.population) filter (where not blocks.has_no_rates) * coalesce(blocks.population_scale, 1)
        ) as population,
        count(deaths.substitute_population) = 0 as has_counts
    from bands
    inner join {{ ref('int_blocks') }} as blocks on bands.block_id = blocks.block_id
    left join {{ ref('int_deaths') }} as deaths
        on
            bands.block_id = deaths.block_id and bands.stratum_id = deaths.stratum_id and bands.age_row = deaths.age_from
            and deaths.banding = 'shared'
    left join {{ ref('int_population') }} as people
        on
            bands.population_block_id = people.block_id and bands.stratum_id = people.stratum_id
            and bands.age_row = people.age_from and people.banding = 'shared'
    group by
        bands.block_id, bands.stratum_id, bands.age_from, bands.age_to, blocks.absent_is_zero, blocks.population_scale
{% endmacro %}
