{# Between staging and the marts an age is never NULL, so that ages join and subtract. These name its placeholders. #}
{% macro define_ages() %}
    {# The age_to of an open band. #}
    create or replace macro formula.open_age() as 999;

    {# The age_from of deaths whose age is not known, and of a total that was published for all ages. #}
    create or replace macro formula.unknown_age() as -1;
    create or replace macro formula.all_ages() as -2;
    create or replace macro formula.is_band(age_from) as age_from > formula.unknown_age();

    {# No band starts later than this. #}
    create or replace macro formula.oldest_age() as 130;

    {# An age_to as the marts show it. #}
    create or replace macro formula.closed_end(age_to) as nullif(age_to, formula.open_age());

    create or replace macro formula.lies_in(age_from, age_to, outer_from, outer_to) as
        age_from >= outer_from and age_to <= outer_to;

    {# A set of ages is a number with one bit for each age, so that | joins two sets and & gives what they share. #}
    create or replace macro formula.ages_under(age) as (cast(1 as hugeint) << least(age, 126)) - 1;
    create or replace macro formula.ages_inside(age_from, age_to) as
        formula.ages_under(age_to) & ~formula.ages_under(age_from + 1);
    create or replace macro formula.has_age(ages, age) as (ages >> least(age, 125)) & 1 = 1;

    {# A layout is a block's bands, known by the ages at which they start. #}
    create or replace macro formula.layout_id(block_id, ages) as md5_number_lower(concat(block_id, cast(ages as varchar)));

    create or replace macro formula.common_ages(lists) as list_sort(list_reduce(lists, lambda a, b: list_intersect(a, b)));

    {# The bandings 'deaths' and 'population' serve only the bounds. #}
    create or replace macro formula.is_for_cells(banding) as banding not in ('deaths', 'population');
{% endmacro %}
