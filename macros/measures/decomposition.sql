{# Each group's life table in the bands that it shares with the stratum `other`. `overall` has its cells in its own bands. #}
{% macro life_to_compare(source, other) %}
    with side_groups as (select *, {{ overall() }} as overall from ({{ with_cells(source) }})),
    side_shared as ({{ beside('side_groups', other) }})
    select * from ({{ with_life_expectancy('side_shared') }})
{% endmacro %}

{#
  Each band's part of the difference between the life tables `own` and `theirs` (Arriaga 1984), written so that the parts
  add up to the difference in life expectancy. years_per_rate is that for each unit of the difference in rates.
#}
{% macro arriaga(own, theirs) -%}
    [
        struct_pack(age_from := b.own.age_from, age_to := b.own.age_to, years := b.years, years_per_rate := case
            when abs(b.own.mx - b.theirs.mx) > 1e-7 then b.years / (b.own.mx - b.theirs.mx)
            {#- Where the rates are equal, it is the derivative. #}
            when b.own.age_to = formula.open_age() then -b.theirs.survivors / nullif(b.own.mx * b.theirs.mx, 0)
            when b.own.qx = 1 then 0
            else -b.theirs.survivors * (b.unlived + b.own.next_ex) * (b.own.age_to - b.own.age_from)
                / ((1 + b.unlived * b.own.mx) * (1 + b.unlived * b.theirs.mx))
        end)
        for b in [
            struct_insert(
                p,
                unlived := formula.years_unlived(p.own.age_from, p.own.age_to),
                years := p.theirs.survivors * (coalesce(p.own.ex, 0) - coalesce(p.theirs.ex, 0))
                    - p.theirs.survivors * (1 - p.theirs.qx) * (p.own.next_ex - p.theirs.next_ex))
            for p in list_filter(
                formula.side_by_side(formula.with_next_ex({{ own }}), formula.with_next_ex({{ theirs }})),
                lambda each: each.theirs.age_from is not null)]
    ]
{%- endmacro %}

{# The death rate of a group of one cause in each of the bands that start at `cuts`. #}
{% macro cause_rates(overall, cuts) -%}
    [
        struct_pack(
            age_from := band[1].age_from,
            rate := (formula.sum_of_all([c.cause_min for c in band]) + list_sum([c.cause_max for c in band])) / 2
                / case when list_sum([c.population for c in band]) = 0 then 1 else list_sum([c.population for c in band]) end,
            is_known := list_count([c.cause_min for c in band]) = len(band) and len(band) > 0,
            is_hidden := list_sum([c.cause_min for c in band]) < list_sum([c.cause_max for c in band]),
            is_spread := list_bool_or([c.is_spread for c in band]))
        for band in formula.cut_at({{ overall }}, {{ cuts }})
    ]
{%- endmacro %}
