{#
  The ages of the deaths themselves, in completed years. Each takes a list of bands, with age_from, `width` and `n` deaths,
  which are taken to lie evenly over its years.
#}
{% macro define_ages_at_death() %}
    create or replace macro formula.mean_age(bands) as
        list_sum([b.n * (b.age_from + (b.width - 1) / 2) for b in bands]) / nullif(list_sum([b.n for b in bands]), 0);

    {# The age of the death at each of some ranks, from the youngest. NULL for a rank that there is none at. #}
    create or replace macro formula.ages_at_ranks(bands, ranks) as [
        [
            [
                bands[k].age_from + greatest(0, floor(bands[k].width * (1 - (running[k] - its_rank + 0.5) / bands[k].n)))
                for k in [list_position([so_far >= its_rank - 1e-9 and its_rank > 0 for so_far in running], true)]
            ][1] for its_rank in ranks
        ] for running in [list_transform(bands, lambda b, i: list_sum([x.n for x in bands[:i]]))]
    ][1];

    create or replace macro formula.median_age(bands) as [
        list_avg(formula.ages_at_ranks(bands, [least(deaths, greatest(1, floor((deaths + 1) / 2))), least(deaths, ceil((deaths + 1) / 2))]))
        for deaths in [list_sum([b.n for b in bands])]
    ][1];

    {# The hidden counts that pull a figure down (-1) or up (1) from an age: the most on that side of it, and the fewest on the other. #}
    create or replace macro formula.pulling(bands, from_age, direction) as [
        struct_pack(age_from := h.age_from, width := h.width, n := case
            when direction = 0 then (h.fewest + h.most) / 2
            when direction * (h.age_from + (h.width - 1) / 2 - from_age) > 0 then h.most
            else h.fewest end)
        for h in bands];
{% endmacro %}
