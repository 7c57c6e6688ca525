{#
  Each row of `facts` beside the age row of int_age_rows that it lies in. `kind` is deaths or population.
  Spare bands are left out, except one that is a whole age row: it beats the sum of its finer bands, which may be hidden.
#}
{% macro place_in_age_rows(facts, kind) %}
    with

    age_rows as (select * from {{ ref('int_age_rows') }} where kind = '{{ kind }}'),

    spare_bands as (select * from {{ ref('int_spare_bands') }} where kind = '{{ kind }}'),

    members as (select * from {{ ref('int_banding_members') }}{{ ' where not has_wider_bands' if kind == 'deaths' }}),

    by_age as (select *, unnest(range(age_from, least(age_to, formula.oldest_age() + 1))) as age from age_rows),

    published_whole as (
        select distinct age_rows.block_id, age_rows.banding, source_id, spare_bands.stratum_id, age_from
        from spare_bands
        inner join age_rows using (source_id, age_from, age_to)
    )

    select
        by_age.* exclude (kind, age, source_id, age_to),
        facts.* exclude (source_id, age_from, age_to),
        facts.age_to - facts.age_from as width
    from {{ facts }} as facts
    inner join by_age on facts.source_id = by_age.source_id and facts.age_from = by_age.age
    left join spare_bands as spare
        on facts.source_id = spare.source_id and facts.stratum_id = spare.stratum_id
        and facts.age_from = spare.age_from and facts.age_to = spare.age_to
    left join published_whole as whole
        on facts.source_id = whole.source_id and facts.stratum_id = whole.stratum_id
        and by_age.block_id = whole.block_id and by_age.banding = whole.banding and by_age.age_from = whole.age_from
    left join members
        on by_age.block_id = members.block_id and by_age.banding = members.banding and facts.stratum_id = members.stratum_id
    where facts.age_to <= by_age.age_to and (members.block_id is not null or not starts_with(by_age.banding, 'own')) and case
        when whole.block_id is null then spare.source_id is null
        else facts.age_from = by_age.age_from and facts.age_to = by_age.age_to
    end
{% endmacro %}
