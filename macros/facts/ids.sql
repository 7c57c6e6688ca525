{#
  Ids are unique in a warehouse, although each build numbers only its own datasets: the dataset's id is in their high bits.
  A group's id pairs its stratum's with its block's, whether or not the group exists. Nothing takes an id apart.
#}
{% macro define_ids() %}
    create or replace macro formula.id_within(dataset_id, number) as case
        when number < 1 << 24 then (cast(dataset_id as bigint) << 24) + number
        else error('A dataset has over 16 million combinations of levels, or of periods and causes.') end;
    create or replace macro formula.group_id(block_id, stratum_id) as (stratum_id << 24) + (block_id & 16777215);
{% endmacro %}

{# A table of facts as a stored view names it: without the database, so that the file can be renamed. #}
{% macro fact(name) %}
    {% do return(ref('lifegap', 'fact_' ~ name).include(database=false)) %}
{% endmacro %}

{#
  The facts of one run share its ids, so whatever selects a view's parents must get them all. A model that gives a view's rows
  to a stored function needs known_structure too.
#}
{% macro depend_on_every_fact() %}
    {%- for name in [
        'age_shares', 'births', 'blocks', 'causes', 'datasets', 'death_ages', 'death_codes', 'finest_groups', 'groups', 'hidden_counts',
        'infant_deaths', 'joinpoints', 'layouts', 'levels', 'life_table_changes', 'life_tables', 'memberships', 'official_rates',
        'period_pairs', 'periods', 'populations', 'published_rates', 'rebandings', 'record_strata', 'reference_rates', 'references', 'standards',
        'strata', 'weights', 'withheld_life_tables',
    ] %}{% do lifegap.fact(name) %}{% endfor %}
    {%- do ref('known_structure') %}
{% endmacro %}
