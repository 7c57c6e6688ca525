{% macro define_years_lost() %}
    {# Years that a death in a band loses before an age (Connecticut's appendix IV-B). #}
    create or replace macro formula.potential_years_lost(age_from, age_to, age_limit) as case
        when age_from >= age_limit then 0
        when age_to = formula.open_age() then null
        when age_to > age_limit then pow(age_limit - age_from, 2) / (2 * (age_to - age_from))
        {#- Most deaths under five are infants'. #}
        when age_from = 0 and age_to = 5 then age_limit - 0.5e0
        else age_limit - (age_from + age_to) / 2
    end;

    {# The share of a band that lies under an age, with its people spread evenly. #}
    create or replace macro formula.share_under(age_from, age_to, age_limit) as case
        when age_from >= age_limit then 0
        when age_to <= age_limit then 1
        when age_to < formula.open_age() then (age_limit - age_from) / (age_to - age_from)
    end;
{% endmacro %}
