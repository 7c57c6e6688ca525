{# The limits of the parts of a difference in life expectancy, by the delta method. #}
{% macro define_decompositions() %}
    {# What some causes leave of the rate of all causes. #}
    create or replace macro formula.remaining_rate(whole_rate, cause_rates) as struct_pack(
        rate := whole_rate.rate - list_sum([each_rate.rate for each_rate in cause_rates]),
        low := least(
            whole_rate.rate - list_sum([each_rate.rate for each_rate in cause_rates]),
            greatest(0, whole_rate.rate - list_sum([each_rate.high for each_rate in cause_rates]))),
        high := whole_rate.rate - list_sum([each_rate.low for each_rate in cause_rates]));

    {#
      A part is years_per_rate, which is negative, times a difference of two rates. `below` and `above` are how far hidden counts could
      move it. `one_death` is the variance that a further death on each side would add, which keeps the limits apart where there are none.
    #}
    create or replace macro formula.part_of_difference(years_per_rate, a, b, a_people, b_people, shared_part) as struct_pack(
        years := years_per_rate * (a.rate - b.rate),
        below := abs(years_per_rate) * (a.high - a.rate + b.rate - b.low),
        above := abs(years_per_rate) * (a.rate - a.low + b.high - b.rate),
        variance := case when a_people * b_people = 0 then 0 else pow(years_per_rate, 2) * abs(
            a.high / a_people + b.high / b_people - 2 * shared_part * least(a.low / b_people, b.low / a_people)) end,
        one_death := case when a_people * b_people = 0 then 0 else pow(years_per_rate, 2) * (pow(a_people, -2) + pow(b_people, -2)) end);

    create or replace macro formula.with_limits(its_years, its_part, z) as struct_pack(
        years := its_years,
        ci_lower := its_years - its_part.below - z * sqrt(its_part.variance + its_part.one_death),
        ci_upper := its_years + its_part.above + z * sqrt(its_part.variance + its_part.one_death));
{% endmacro %}
