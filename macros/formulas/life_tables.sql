{% macro define_life_tables() %}
    {# (1 - a) h: the years of a band that are not lived by one who dies in it. Chiang's a is 0.1 for infants. #}
    create or replace macro formula.years_unlived(age_from, age_to) as
        (age_to - age_from) * (1 - case when age_from = 0 and age_to in (1, 5) then 0.1e0 else 0.5e0 end);

    {# The years that an infant who dies has lived, from the infant death rate (Andreev and Kingkade 2015). #}
    create or replace macro formula.girl_years_lived(m) as
        case when m < 0.01724 then 0.14903 - 2.05527 * m when m < 0.06891 then 0.04667 + 3.88089 * m else 0.31411 end;
    create or replace macro formula.boy_years_lived(m) as
        case when m < 0.02300 then 0.14929 - 1.99545 * m when m < 0.08307 then 0.02832 + 3.26021 * m else 0.29915 end;
    create or replace macro formula.infant_years_lived(sex, m) as case sex
        when 'Female' then formula.girl_years_lived(m)
        when 'Male' then formula.boy_years_lived(m)
        else (formula.girl_years_lived(m) + formula.boy_years_lived(m)) / 2
    end;

    {# The rates are too low to be those of all causes. #}
    create or replace macro formula.is_too_long(age, years) as age + years > 100 and age <= 65;

    {# These two aggregate the chosen rows of a life table: the expectancy at its first age, and its error. #}
    create or replace macro formula.expectancy(is_chosen, person_years, survivors) as case
        when not bool_or(is_chosen and person_years is null)
            then sum(case when is_chosen then person_years end)
                / nullif(max(case when is_chosen then survivors end), 0)
    end;
    create or replace macro formula.expectancy_se(is_chosen, variance, survivors) as
        sqrt(sum(case when is_chosen then variance end)) / nullif(max(case when is_chosen then survivors end), 0);

    {# Aggregates bands into the correlation of a group's life expectancy with that of a group that contains it. #}
    create or replace macro formula.expectancy_correlation(own_per_death, own_deaths, their_per_death, their_deaths) as
        formula.correlation(
            sum(own_per_death * their_per_death * own_deaths),
            sqrt(sum(own_per_death * own_per_death * own_deaths) * sum(their_per_death * their_per_death * their_deaths)));
{% endmacro %}

{#
  Each cell at mid-range, and also at both ends of the hidden counts.

  Takes  deaths_min, deaths_max, and has_hidden, which holds for all the cells of a table or for none
  Gives  scenario (mid, fewest or most) and deaths
#}
{% macro scenarios(source, mid='(deaths_min + deaths_max) / 2') %}
    select * exclude (has_hidden), 'mid' as scenario, {{ mid }} as deaths from {{ source }}
    union all
    select * exclude (has_hidden), 'fewest' as scenario, deaths_min as deaths from {{ source }} where has_hidden
    union all
    select * exclude (has_hidden), 'most' as scenario, deaths_max as deaths from {{ source }} where has_hidden
{% endmacro %}

{#
  Chiang's life table, with a radix of 1, for each value of `keys`. A band without a rate passes its survivors on,
  so that later ages stay usable: its mx and person_years are NULL.

  Takes  age_from, age_to, deaths, population, population_variance; and if they are named, the columns of a band's
         own years unlived (where not NULL) and of what a recorded death counts for
  Gives  mx, qx, survivors, person_years, ex, variance, and per_death: the years that one more death would cost
#}
{% macro life_table(source, keys, own_unlived='null', death_weight='1') %}
    with

    rates as (
        select
            *,
            age_to = formula.open_age() as is_open,
            age_to - age_from as width,
            coalesce({{ own_unlived }}, formula.years_unlived(age_from, age_to)) as unlived,
            case when population > 0 then deaths / population when deaths = 0 and population = 0 then 0 end as mx,
            case
                when mx is null then null
                when is_open then 1
                else least(1, width * mx / (1 + unlived * mx))
            end as qx
        from {{ source }}
    ),

    survival as (
        select
            *,
            coalesce(product(1 - qx) over (
                partition by {{ keys }} order by age_from rows between unbounded preceding and 1 preceding
            ), 1) as survivors,
            survivors * case when is_open then 1 / nullif(mx, 0) else width - unlived * qx end as person_years
        from rates
    ),

    remaining as (
        select
            *,
            coalesce(sum(person_years) over (
                partition by {{ keys }} order by age_from rows between 1 following and unbounded following
            ), 0) as years_after,
            {#- l((1 - a)h + e_next): the years that hang on this band's q. #}
            survivors * unlived + coalesce(years_after / nullif(1 - qx, 0), 0) as years_at_stake
        from survival
    )

    select
        * exclude (is_open, width, unlived, years_after, years_at_stake),
        (person_years + years_after) / nullif(survivors, 0) as ex,
        case
            when deaths = 0 then 0
            when is_open then person_years / deaths
            when qx = 1 then 0
            else years_at_stake * qx / (1 + unlived * mx) / deaths
        end as per_death,
        {#- Chiang (1984), Silcocks et al. (2001) for the open band, and the population's share by the delta method. #}
        case
            when deaths = 0 then 0
            when is_open then pow(person_years, 2) / deaths
            else pow(years_at_stake * qx, 2) * (1 - qx) / deaths
        end * {{ death_weight }} + coalesce(pow(per_death * mx, 2) * population_variance, 0) as variance
    from remaining
{% endmacro %}
