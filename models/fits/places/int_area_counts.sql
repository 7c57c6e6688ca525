-- Each area's deaths and people beside its parent's, and the deaths that it would have at the parent's rates by age.
with

members as (select * from {{ ref('int_banded_areas') }}),

groups as (
    select *
    from {{ measured_groups() }}
    where group_id in (select unnest([members.own_id, members.their_id]) from members)
),

bands as (
    select
        group_id,
        formula.ages_of(cells) as ages,
        [c.population for c in cells] as people,
        [coalesce(c.deaths_min / nullif(c.population, 0), 0) for c in cells] as lows,
        [coalesce(c.deaths_max / nullif(c.population, 0), 0) for c in cells] as highs
    from groups
),

hidden as (
    select
        group_id,
        list(age_from order by age_from, population, deaths_min) as hidden_ages,
        list(population order by age_from, population, deaths_min) as hidden_people,
        list(deaths_min order by age_from, population, deaths_min) as hidden_lows,
        list(deaths_max order by age_from, population, deaths_min) as hidden_highs,
        max(deaths_max - deaths_min) as widest
    from {{ ref('int_area_hidden_cells') }}
    group by group_id
),

paired as (
    select
        members.*,
        own.confidence,
        own.death_weight,
        hidden.* exclude (group_id, widest),
        parent.age_problem is null and parent.no_deaths_at is null and parent.no_population_at is null
        and bool_or(own.no_population_at is null) over (partition by members.sibling_set_id) as is_by_age,
        -- A published total says more than its hidden bands.
        own.is_published or own.banded_min is null or not is_by_age as is_of_total,
        if(is_of_total, own.deaths_min, own.banded_min) as deaths_min,
        if(is_of_total, own.deaths_max, own.banded_max) as deaths_max,
        not is_of_total and hidden.widest > 10 * own.death_weight as has_summed_ranges,
        if(is_by_age, own_bands.ages, [0]) as ages,
        if(is_by_age, own_bands.people, [own.population]) as people,
        if(is_by_age, parent_bands.people, [parent.population]) as parent_people,
        if(is_by_age, parent_bands.lows, [parent.deaths_min / parent.population]) as parent_lows,
        if(is_by_age, parent_bands.highs, [parent.deaths_max / parent.population]) as parent_highs,
        coalesce(
            own.count_problem,
            if(own.population = 0, say.zero_population(), null),
            if(is_by_age, say.no_population_at(own.no_population_at), null),
            if(is_by_age and own.layout_id != parent.layout_id, say.no_common_bands(), null),
            if(not is_by_age and own.population is null, say.no_population(), null),
            if(own.is_official, say.note('official_rates', 'At the official life table''s rates.'), null),
            if(parent.deaths_min is not null and parent.population > 0 and isfinite(parent.deaths_max), null, say.note(
                'no_parent_rate', 'The whole that it is part of has no rate. Add its total, or the parts that it lacks.'
            ))
        ) as problem
    from members
    inner join groups as own on members.own_id = own.group_id
    inner join bands as own_bands on members.own_id = own_bands.group_id
    left join groups as parent on members.their_id = parent.group_id
    left join bands as parent_bands on members.their_id = parent_bands.group_id
    left join hidden on members.own_id = hidden.group_id
)

select
    *,
    if(problem is null, formula.sum_of_products(people, parent_lows), null) as expected_min,
    if(problem is null, formula.sum_of_products(people, parent_highs), null) as expected_max
from paired
