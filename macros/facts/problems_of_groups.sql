{# What stands in the way of a group's measures, and the caveat on all of them. fact_blocks has what its whole block shares. #}
{% macro problems_of_groups(source) %}
    select
        * exclude (has_no_people, accepts_unknown_ages, has_official_rates, has_uneven_bands, block_problem, block_remarks),
        block_remarks.is_cause_in_doubt is true as is_cause_in_doubt,
        block_remarks.provisional as provisional_note,
        case
            when is_unknown
                then say.note('unknown_group', 'Deaths of an Unknown group have no population. They count in the total.')
            when block_problem is not null then block_problem
            {#- A sum that lacks a part has neither. #}
            when population_bands = 0 and population is null
                then coalesce(case when deaths_min is null then say.no_deaths_at(no_deaths_at) end, say.no_population())
        end as population_problem,
        coalesce(population_problem, case
            when not has_counts
                then say.note('needs_counts', 'This needs counts, and only rates were given. Add the population.')
            when deaths_min is null then say.no_deaths_at(no_deaths_at)
        end) as count_problem,
        case
            when (bands = 1 and age_to - age_from > 10) or (death_bands = 0 and deaths_min is not null) then say.note(
                'no_ages', 'Deaths are not given by age. Add a file by age; with a population by age, see smr.')
            {#- As NCHS does, a few deaths of unknown age are left out of what is weighted by age. #}
            when deaths_min - banded_max >= greatest(10, 0.1 * deaths_min) and not accepts_unknown_ages
                then say.note('many_unaged', 'Over 10% of the deaths have no age, so this figure would be too low.')
        end as age_problem,
        say.all_of([
            block_remarks.implausible,
            case when not has_counts
                then say.note('rates_only', 'Rates were given without a population, so there is no interval.') end,
            block_remarks.coverage,
            case when has_uneven_bands
                then say.note('bands_differ', 'The age bands differ between periods, which moves figures weighted by age.') end,
            case
                when is_official then say.note('official_rates', 'At the official life table''s rates.')
                when has_official_rates then say.note('raw_rates', 'At the raw rates: no official table is for this group.')
            end,
            case when has_spread_ages then say.note('ages_spread', 'Deaths of unknown age are spread over the known ages.') end,
            block_remarks.period,
            block_remarks.provisional,
            case when sex = 'All' then block_remarks.one_sex end,
            say.note('more_deaths_than_people', 'More deaths than people in the band from age ' || overrun_at || '.')
        ]) as caveat
    from {{ source }}
{% endmacro %}
