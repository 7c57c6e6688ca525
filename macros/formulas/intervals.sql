{#
  Confidence limits of a weighted sum of deaths `y`, whose variance is `v`. Each method gives a list of the two limits:
  the lower one at the low end of the hidden counts, and the upper one at the high end.
#}

{% macro define_intervals() %}
    create or replace macro formula.z(confidence) as formula.normal_inverse((1 + confidence) / 2);

    {# The gamma distributions with these means and variances. #}
    create or replace macro formula.gamma_limits(y_low, v_low, y_high, v_high, confidence) as [
        case when side.v = 0 then 0 else side.v / side.y * formula.gamma_inverse(side.p, side.shape) end
        for side in list_transform(
            [{'p': (1 - confidence) / 2, 'y': y_low, 'v': v_low}, {'p': (1 + confidence) / 2, 'y': y_high, 'v': v_high}],
            lambda given: struct_insert(given, shape := pow(given.y, 2) / nullif(given.v, 0)))];

    {# Fay and Feuer (1997) add one death of the largest weight for the upper limit. Tiwari et al. (2006) add the mean. #}
    create or replace macro formula.fay_feuer_limits(y_low, v_low, y_high, v_high, top_weight, confidence) as
        formula.gamma_limits(y_low, v_low, y_high + top_weight, v_high + top_weight * top_weight, confidence);

    {# With equal weights, those are the exact limits of a Poisson count. #}
    create or replace macro formula.poisson_limits(fewest, most, confidence) as
        formula.fay_feuer_limits(fewest, fewest, most, most, 1e0, confidence);

    {# Dobson et al. (1991): a limit of the count itself, exact under 10 and else Byar's, scaled to the sum. #}
    create or replace macro formula.byar_limit(n, z) as n * pow(1 - 1 / (9 * n) + z / (3 * sqrt(n)), 3);
    create or replace macro formula.dobson_limit(y, v, deaths, exact, byar) as case when v is not null then
        greatest(0, y + sqrt(v / deaths) * (case when deaths < 10 then exact else byar end - deaths)) end;

    {# CDC WONDER: normal limits from 100 deaths, and under that those of the Poisson count with the same error. #}
    create or replace macro formula.like_count(y, v) as case when v is not null then greatest(1, round(y * y / v)) end;
    create or replace macro formula.wonder_limit(y, v, deaths, exact, z) as
        case when deaths >= 100 then y + round(z, 2) * sqrt(v) else y / formula.like_count(y, v) * exact end;

    {# The width of an interval, scaled to that of a 95% one. #}
    create or replace macro formula.width_at_95(lower, upper, confidence) as
        (upper - lower) * case when confidence = 0.95 then 1 else 1.959964 / formula.z(confidence) end;

    {# The limits of a count that is to be divided by a survey's population, which has the relative error `cv`. #}
    create or replace macro formula.survey_lower(low, lower, cv, z) as
        case when cv > 0 and lower > 0 then low * exp(-sqrt(pow(ln(low / lower), 2) + pow(z * cv, 2))) else lower end;
    create or replace macro formula.survey_upper(high, upper, cv, z) as
        case when cv > 0 and high > 0 then high * exp(sqrt(pow(ln(upper / high), 2) + pow(z * cv, 2))) else upper end;
{% endmacro %}
