{% macro define_cause_cells() %}
    {# A cause's share of a band is of the recorded deaths, not of those that an official rate implies. #}
    create or replace macro formula.recorded_deaths(cell) as
        (cell.deaths_min + cell.deaths_max) / 2 / case when cell.is_official then cell.death_weight else 1 end;

    {# The bands that two lists of cells share, each with the cells of both. Most often, those are one and one. #}
    create or replace macro formula.shared_bands(own_cells, their_cells) as case
        when formula.ages_of(own_cells) = formula.ages_of(their_cells)
            then list_transform(own_cells, lambda own_cell, n: {'own': [own_cell], 'theirs': [their_cells[n]]})
        else flatten([
            [{'own': pair[1], 'theirs': pair[2]} for pair in list_zip(formula.cut_at(own_cells, common), formula.cut_at(their_cells, common))]
            for common in [list_sort(list_intersect(formula.ages_of(own_cells), formula.ages_of(their_cells)))]])
    end;

    {# Where a cause has wider bands than all causes, its share of deaths is the same across the wider band. #}
    create or replace macro formula.spread_cause(shared) as [
        struct_pack(
            age_from := part.cell.age_from, all_deaths := formula.recorded_deaths(part.cell), population := part.cell.population,
            cause_min := list_sum([x.deaths_min for x in shared.theirs]) * part.share,
            cause_max := list_sum([x.deaths_max for x in shared.theirs]) * part.share,
            is_spread := len(shared.own) > 1)
        for part in [
            struct_pack(cell := overall_cell, share := case when len(shared.own) = 1 then 1 else coalesce(
                formula.recorded_deaths(overall_cell) / nullif(list_sum([formula.recorded_deaths(x) for x in shared.own]), 0), 0)
            end * case when overall_cell.has_counts then 1
                else list_sum([x.population for x in shared.own]) / list_sum([x.population for x in shared.theirs]) end)
            for overall_cell in shared.own]];
{% endmacro %}

{# What cause_cells() needs to know of a group for all causes, as a struct. #}
{% macro overall() -%}
    struct_pack(cells, age_from, age_to, has_counts)
{%- endmacro %}

{# The deaths of a group of one cause on the bands of `overall`, its group for all causes. NULL if their ages differ. #}
{% macro cause_cells(overall) -%}
    case
        when age_from = {{ overall }}.age_from and age_to = {{ overall }}.age_to and no_deaths_at is null and age_problem is null
            and has_counts = {{ overall }}.has_counts
            then flatten([formula.spread_cause(shared_band) for shared_band in formula.shared_bands({{ overall }}.cells, cells)])
    end
{%- endmacro %}

{#
  The gain in life expectancy when one cause's deaths are taken out of the life table.

  Takes  cause_cells; and overall_life and overall_life_table, which are those of all causes
  Gives  gain: estimate, low, high, note
#}
{% macro with_gain_without_cause(source) %}
    with remaining_deaths as (
        select
            *,
            list_transform(overall_life_table, lambda band, i: struct_pack(
                band := struct_insert(band, population_variance := 0e0, death_weight := 1e0),
                {%- for end, taken in [('fewest', 'cause_max'), ('most', 'cause_min')] %}
                {{ end }} := case when cause_cells[i].{{ taken }} is not null then greatest(
                    0, band.deaths - coalesce(band.deaths / nullif(cause_cells[i].all_deaths, 0), 0) * cause_cells[i].{{ taken }}) end
                {{- ',' if not loop.last }}
                {%- endfor %}
            )) as remaining,
            list_bool_or([c.cause_min < c.cause_max for c in cause_cells]) is true as is_cause_hidden
        from {{ source }}
    ),

    lives_without as (
        select * exclude (remaining, is_cause_hidden), [formula.expectancy(t) for t in formula.life_tables([
            [
                formula.life_band(
                    r.band, case scenario when 1 then formula.likeliest(r.most, r.fewest, is_cause_in_doubt) when 2 then r.fewest else r.most end,
                    r.band.unlived)
                for r in remaining
            ] for scenario in generate_series(1, case when is_cause_hidden then 3 else 1 end)
        ])] as lives
        from remaining_deaths
    ),

    gains as (
        select
            * exclude (lives),
            lives[1].no_deaths_at as no_cause_at,
            lives[1].years - overall_life.estimate as mid_gain,
            lives[-1].years - overall_life.estimate as least_gain,
            coalesce(lives[2], lives[1]).years - overall_life.estimate as most_gain,
            formula.has_estimate(mid_gain, least_gain, most_gain, overall_life.se, is_cause_in_doubt) as is_firm
        from lives_without
    )

    select * exclude (no_cause_at, mid_gain, least_gain, most_gain, is_firm), struct_pack(
        estimate := case when is_firm then mid_gain end,
        low := least_gain,
        high := most_gain,
        note := case
            when overall_life.estimate is null then overall_life.note
            when no_cause_at is not null
                then say.note('cause_ages_differ', 'The cause''s deaths do not cover the same ages as all causes.')
            when mid_gain is null then say.note('no_open_deaths', 'Without this cause nobody would die in the open last band.')
            else say.also(
                say.of_range(least_gain, most_gain, is_firm, false, is_cause_in_doubt),
                say.wider_bands(list_bool_or([c.is_spread for c in cause_cells])))
        end) as gain
    from gains
{% endmacro %}

{# The causes of the list `maternal`, by the measures that a question names. #}
{% macro maternal_causes() %}
    {% do return({'maternal_rate': 'Maternal deaths', 'late_maternal_rate': 'Late maternal deaths'}) %}
{% endmacro %}
