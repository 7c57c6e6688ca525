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
        else (formula.girl_years_lived(m) + formula.boy_years_lived(m)) / 2 end;

    {# The rates are too low to be those of all causes. #}
    create or replace macro formula.is_too_long(age, years) as age + years > 100 and age <= 65;

    {# A cell that a life table takes as it was counted. fact_life_table_changes has the others. #}
    create or replace macro formula.life_cell(cell) as struct_pack(
        age_from := cell.age_from, age_to := cell.age_to, population := cell.population,
        population_variance := cell.population_variance, death_weight := cell.death_weight,
        deaths_mid := (cell.deaths_min + cell.deaths_max) / 2, deaths_min := cell.deaths_min, deaths_max := cell.deaths_max,
        least_alone := cell.deaths_min, most_alone := cell.deaths_max, unlived := cast(null as double));

    {# What a life table takes of a cell. `own_unlived` is NULL, unless the band's years unlived are known. #}
    create or replace macro formula.life_band(cell, its_deaths, own_unlived) as struct_pack(
        age_from := cell.age_from, age_to := cell.age_to, deaths := its_deaths, population := cell.population,
        population_variance := cell.population_variance, death_weight := cell.death_weight,
        unlived := coalesce(own_unlived, formula.years_unlived(cell.age_from, cell.age_to)),
        mx := case when cell.population > 0 then its_deaths / cell.population
            when its_deaths = 0 and cell.population = 0 then 0 end);

    {#
      Chiang's life table, with a radix of 1, in four steps. A band without a rate passes its survivors on, so that later
      ages stay usable: its mx and person_years are NULL.
    #}
    create or replace macro formula.with_qx(life_bands) as struct_pack(bands := life_bands, qx := [
        case
            when b.mx is null then null
            when b.age_to = formula.open_age() then 1
            else least(1, (b.age_to - b.age_from) * b.mx / (1 + b.unlived * b.mx))
        end for b in life_bands]);

    create or replace macro formula.with_survivors(life) as struct_insert(life, survivors := list_transform(
        life.qx, lambda q, i: coalesce(list_product([1 - earlier for earlier in life.qx[:i - 1]]), 1)));

    create or replace macro formula.with_person_years(life) as struct_insert(life, person_years := list_transform(
        life.bands, lambda b, i: life.survivors[i] * case
            when b.age_to = formula.open_age() then 1 / nullif(b.mx, 0)
            else b.age_to - b.age_from - b.unlived * life.qx[i]
        end));

    {# l((1 - a)h + e_next): the years that hang on a band's q. #}
    create or replace macro formula.years_at_stake(r) as
        r.survivors * r.unlived + coalesce(r.years_after / nullif(1 - r.qx, 0), 0);

    {# The years that one more death in a band would cost. #}
    create or replace macro formula.years_per_death(r) as case
        when r.deaths = 0 then 0
        when r.age_to = formula.open_age() then r.person_years / r.deaths
        when r.qx = 1 then 0
        else formula.years_at_stake(r) * r.qx / (1 + r.unlived * r.mx) / r.deaths
    end;

    {# Chiang (1984), Silcocks et al. (2001) for the open band, and the population's share by the delta method. #}
    create or replace macro formula.band_variance(r) as case
        when r.deaths = 0 then 0
        when r.age_to = formula.open_age() then pow(r.person_years, 2) / r.deaths
        else pow(formula.years_at_stake(r) * r.qx, 2) * (1 - r.qx) / r.deaths
    end * r.death_weight + coalesce(
        case when r.population_variance is not null then pow(formula.years_per_death(r) * r.mx, 2) * r.population_variance end, 0);

    create or replace macro formula.life_table_rows(life) as [
        struct_pack(
            age_from := band.age_from, age_to := band.age_to, deaths := band.deaths, population := band.population,
            unlived := band.unlived, mx := band.mx, qx := band.qx, survivors := band.survivors,
            person_years := band.person_years, ex := (band.person_years + band.years_after) / nullif(band.survivors, 0),
            per_death := formula.years_per_death(band), variance := formula.band_variance(band))
        for band in list_transform(life.bands, lambda b, i: struct_insert(
            b, qx := life.qx[i], survivors := life.survivors[i], person_years := life.person_years[i],
            years_after := coalesce(list_sum(life.person_years[i + 1:]), 0)))];

    {# A life table for each list of life_band() in a list. #}
    create or replace macro formula.life_tables(tables_of_bands) as
        [formula.life_table_rows(step_3) for step_3 in
        [formula.with_person_years(step_2) for step_2 in
        [formula.with_survivors(step_1) for step_1 in
        [formula.with_qx(step_0) for step_0 in tables_of_bands]]]];

    {# The expectancy at a life table's first age, its error, and the first age at which it lacks anything. #}
    create or replace macro formula.expectancy(life_table) as struct_pack(
        years := case when list_count([r.person_years for r in life_table]) = len(life_table) then
            list_sum([r.person_years for r in life_table]) / nullif(life_table[1].survivors, 0) end,
        se := sqrt(list_sum([r.variance for r in life_table])) / nullif(life_table[1].survivors, 0),
        no_deaths_at := list_min([case when r.deaths is null then r.age_from end for r in life_table]),
        no_population_at := list_min([case when r.mx is null then r.age_from end for r in life_table]),
        nobody_at := list_min([case when r.population = 0 then r.age_from end for r in life_table]),
        extinct_at := list_min([case when r.qx = 1 and r.age_to < formula.open_age() then r.age_from end for r in life_table]),
        has_empty_open_band := life_table[-1].age_to = formula.open_age() and life_table[-1].deaths = 0);

    create or replace macro formula.with_next_ex(life_table) as list_transform(
        life_table, lambda life_row, n: struct_insert(life_row, next_ex := coalesce(life_table[n + 1].ex, 0)));

    {# The correlation of a group's life expectancy with that of a group that contains it, from pairs of their bands. #}
    create or replace macro formula.expectancy_correlation(pairs_of_bands) as formula.correlation(
        list_sum([p.own.per_death * p.theirs.per_death * p.own.deaths for p in pairs_of_bands]),
        sqrt(list_sum([pow(p.own.per_death, 2) * p.own.deaths for p in pairs_of_bands])
            * list_sum([pow(p.theirs.per_death, 2) * p.theirs.deaths for p in pairs_of_bands])));
{% endmacro %}

{#
  The life table of each value of `keys`, for a source with one row for each band.

  Takes  age_from, age_to, deaths, population
  Gives  its own columns, and qx, survivors, person_years and per_death
#}
{% macro life_table(source, keys) %}
    select given.*, band.qx, band.survivors, band.person_years, band.per_death
    from (
        select
            unnest(given_rows) as given,
            unnest(formula.life_tables([[
                formula.life_band(cell, cell.deaths, null) for cell in [
                    {'age_from': each_row.age_from, 'age_to': each_row.age_to, 'deaths': each_row.deaths,
                     'population': each_row.population, 'population_variance': 0e0, 'death_weight': 1e0}
                    for each_row in given_rows]
            ]])[1]) as band
        from (select list(given_row order by age_from) as given_rows from {{ source }} as given_row group by {{ keys }})
    )
{% endmacro %}
