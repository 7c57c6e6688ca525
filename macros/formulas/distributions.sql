{#
  Quantile functions in plain SQL, stored in the warehouse. A DuckDB macro repeats its
  argument's expression at each use, so `list_transform([x], lambda name: ...)[1]`
  stands in for a local variable.
#}

{# Horner's rule, highest power first. #}
{% macro polynomial(x, coefficients) -%}
    {{ '(' * (coefficients | length - 1) }}{{ '%.17e' % coefficients[0] }}
    {%- for coefficient in coefficients[1:] %} * {{ x }} + {{ '%.17e' % coefficient }}){% endfor %}
{%- endmacro %}

{# The sum of x^k / ((a + 1)...(a + k)): the lower incomplete gamma function over its leading factor. #}
{% macro gamma_series(a, x) -%}
    list_reduce(
        cast(list_prepend(1, range(cast({{ x }} + 6 * sqrt({{ x }}) + 12 as bigint), 0, -1)) as double[]),
        lambda total, k: 1 + total * {{ x }} / ({{ a }} + k))
{%- endmacro %}

{# Ten terms of the Cornish-Fisher expansion of a gamma quantile, in powers of 1 / sqrt(a). #}
{% macro cornish_fisher(a, z) -%}
    {%- set terms = [
        ([1, -1], 3),
        ([1, -7], 36),
        ([-3, -7, 16], 810),
        ([9, 256, -433], 38880),
        ([12, -243, -923, 1472], 204120),
        ([-3753, -4353, 289517, 289717], 146966400),
        ([270, 4614, -9513, -104989, 35968], 55112400),
        ([-5139, -547848, -2742210, 7016224, 37501325], 21163161600),
        ([-364176, 6208146, 125735778, 303753831, -672186949, -2432820224], 1964205936000),
        ([199112985, 1885396761, -31857434154, -287542736226, -556030221167, 487855454729], 2639892777984000),
    ] -%}
    ({{ a }} + sqrt({{ a }}) * {{ z }}
    {%- for coefficients, divisor in terms %}
        + ({{ polynomial('(' ~ z ~ ' * ' ~ z ~ ')', coefficients) }}{{ ' * ' ~ z if loop.index is even }} / {{ '%.17e' % divisor }}
    {%- endfor %})
    {%- for term in terms[1:] %} / sqrt({{ a }})){% endfor %})
{%- endmacro %}

{# The coefficients of Peter Acklam's approximation: relative error under 1.2e-9. #}
{% macro normal_quantile_of_p() -%}
    case
        when p between 0.02425 and 0.97575 then list_transform([cast(p as double) - 0.5], lambda q:
            q * {{ polynomial('(q * q)', [-39.69683028665376, 220.9460984245205, -275.9285104469687, 138.3577518672690, -30.66479806614716, 2.506628277459239]) }}
            / {{ polynomial('(q * q)', [-54.47609879822406, 161.5858368580409, -155.6989798598866, 66.80131188771972, -13.28068155288572, 1]) }})[1]
        when p > 0 and p < 1 then sign(0.5 - p) * list_transform([sqrt(-2 * ln(least(p, 1 - p)))], lambda q:
            {{ polynomial('q', [-0.007784894002430293, -0.3223964580411365, -2.400758277161838, -2.549732539343734, 4.374664141464968, 2.938163982698783]) }}
            / {{ polynomial('q', [0.007784695709041462, 0.3224671290700398, 2.445134137142996, 3.754408661907416, 1]) }})[1]
    end
{%- endmacro %}

{% macro define_distributions() %}
    create or replace macro formula.normal_inverse(p) as (
        {{ normal_quantile_of_p() }}
    );

    {# For small shapes, Halley's method on log P(a, x) against log x, which is concave. #}
    create or replace macro formula.gamma_inverse(p, shape) as (
        case
            when shape = 0 then 0e0
            when shape > 0 and p > 0 and p < 1 then
                list_transform([{{ normal_quantile_of_p() }}], lambda z: list_transform([cast(shape as double)], lambda a:
                    case
                        when a >= 7 and a >= z * z then {{ cornish_fisher('a', 'z') }}
                        else exp(list_reduce(
                            list_resize(
                                [greatest(
                                    (ln(p) + lgamma(a + 1)) / a,
                                    case when 1 - 1 / (9 * a) + z / sqrt(9 * a) > 0
                                        then ln(a) + 3 * ln(1 - 1 / (9 * a) + z / sqrt(9 * a)) end)],
                                case when a < 1 or abs(z) > 2 then 8 when a < 4 and z < 1 then 3 else 2 end, 0e0),
                            lambda t, step: list_transform([exp(t)], lambda x: list_transform(
                                [{{ gamma_series('a', 'x') }}],
                                lambda s: list_transform(
                                    [(a * t - x - lgamma(a + 1) + ln(s / p)) * s / a],
                                    lambda miss: t - miss / greatest(0.5, 1 - miss * (a - x - a / s) / 2))[1])[1])[1]))
                    end)[1])[1]
        end
    );

    {# Two-sided p-value: the series near the centre, Laplace's continued fraction in the tails. #}
    create or replace macro formula.normal_tails(z) as (
        list_transform([abs(cast(z as double))], lambda x: sqrt(2 / pi()) * exp(-x * x / 2) * case
            when x < 3 then exp(x * x / 2) / sqrt(2 / pi()) - x * {{ gamma_series('0.5', '(x * x / 2)') }}
            when x >= 3 then 1 / list_reduce(
                list_prepend(x, cast(range(40, 0, -1) as double[])), lambda tail, k: x + k / tail)
        end)[1]
    );

    {#
      For whole degrees of freedom. With t = sqrt(df) tan(angle), the density is cos(angle)^(df - 1)
      up to a constant; its integral comes from the reduction formula, and Newton's method inverts it.
    #}
    create or replace macro formula.t_inverse(p, df) as (
        case when df >= 1 and p > 0 and p < 1 then sqrt(df) * tan(list_reduce(
            list_resize([0e0], 25, 0e0),
            lambda angle, step: angle - (
                list_reduce(
                    list_prepend(
                        case when df % 2 = 1 then angle else sin(angle) end,
                        cast(range(3 - df % 2, df, 2) as double[])),
                    lambda area, k: (pow(cos(angle), k - 1) * sin(angle) + (k - 1) * area) / k)
                - (p - 0.5) * sqrt(pi()) * exp(lgamma(df / 2) - lgamma((df + 1) / 2))
            ) / pow(cos(angle), df - 1)))
        end
    );
{% endmacro %}
