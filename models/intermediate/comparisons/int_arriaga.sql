-- Each band's part of a difference in life expectancy.
{{ config(materialized='ephemeral') }}

with

analyses as (select * from {{ ref('int_analyses') }} where analysis = 'decomposition' and runs),

memberships as (select * from {{ ref('int_memberships') }} semi join analyses using (dataset_id)),

groups as (select * from {{ ref('int_measured_groups') }} semi join analyses using (dataset_id)),

life_expectancy as (select * from {{ ref('int_life_expectancy') }} where is_whole),

life_tables as (
    select
        life_tables.*,
        coalesce(lead(life_tables.ex) over by_age, 0) as next_ex,
        life_tables.survivors * (1 - life_tables.qx) as next_survivors
    from {{ ref('int_life_tables') }} as life_tables
    semi join groups on life_tables.group_id = groups.group_id
    where life_tables.scenario = 'mid'
    window by_age as (partition by life_tables.group_id order by life_tables.age_from)
),

with_references as (
    select
        group_id,
        dimension,
        reference_id,
        reference
    from memberships
    union
    select
        group_id,
        dimension,
        total_id as reference_id,
        total as reference
    from memberships
    union
    -- Against everyone in the area, along all the social dimensions at once.
    select
        group_id,
        'All' as dimension,
        root_id as reference_id,
        'All' as reference
    from groups
    where depth > 1 and not is_unknown and group_id = original_id
),

pairs as ({{ on_shared_bands('with_references') }}),

contributions as (
    select
        pairs.*,
        own.age_from,
        own.age_to,
        own.mx - theirs.mx as rate_difference,
        own_life.estimate * their_life.estimate is not null as is_given,
        -- Arriaga (1984), written so that the bands telescope to the difference in life expectancy.
        theirs.survivors * (coalesce(own.ex, 0) - coalesce(theirs.ex, 0))
        - theirs.next_survivors * (own.next_ex - theirs.next_ex) as years,
        formula.years_unlived(own.age_from, own.age_to) as unlived,
        -- Years for each unit of rate difference. Where the rates are equal, it is the derivative.
        case
            when abs(rate_difference) > 1e-7 then years / rate_difference
            when own.age_to = formula.open_age() then -theirs.survivors / nullif(own.mx * theirs.mx, 0)
            when own.qx = 1 then 0
            else
                -theirs.survivors * (unlived + own.next_ex) * (own.age_to - own.age_from)
                / ((1 + unlived * own.mx) * (1 + unlived * theirs.mx))
        end as years_per_rate,
        own_life.reliable and their_life.reliable as reliable,
        say.also(say.compared(own_life, their_life), say.shared_bands(least(pairs.own_id, pairs.their_id))) as note
    from pairs
    inner join life_expectancy as own_life on pairs.own_id = own_life.group_id
    inner join life_expectancy as their_life on pairs.their_id = their_life.group_id
    inner join life_tables as own on pairs.own_id = own.group_id
    inner join life_tables as theirs on pairs.their_id = theirs.group_id and own.age_from = theirs.age_from
    where pairs.group_id != pairs.reference_id
)

select
    * exclude (rate_difference, unlived, is_given, years, years_per_rate),
    case when is_given then years end as years,
    case when is_given then years_per_rate end as years_per_rate
from contributions
