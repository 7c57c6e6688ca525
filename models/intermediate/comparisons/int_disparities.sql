-- Each group's ratio and difference to its reference, with limits from those of the two sides.
with

comparisons as (select * from {{ ref('int_comparisons') }}),

estimates as not materialized (
    select * from {{ ref('int_estimates') }}
    where measure in ('crude_rate', 'smr', 'adjusted_rate', 'ypll_rate')
),

groups as (select * from {{ ref('int_groups') }}),

crude_rates as (select * from {{ ref('int_crude_rates') }}),

smrs as (select * from {{ ref('int_smrs') }}),

wanted as (
    select
        comparisons.group_id,
        if(measures.has_standard, comparisons.own_id, comparisons.group_id) as own_id,
        if(measures.has_standard, comparisons.their_id, comparisons.reference_id) as their_id,
        comparisons.reference_id,
        comparisons.dimension,
        comparisons.reference,
        comparisons.caveat,
        measures.measure,
        if(measures.has_standard, comparisons.standard, '') as standard,
        case measures.measure
            when 'adjusted_rate' then comparisons.adjusted_rate_covariance
            when 'ypll_rate' then comparisons.ypll_rate_covariance
        end as covariance,
        case
            when comparisons.is_nested and not measures.has_standard
                then sqrt(least(
                    1, groups.deaths_min / nullif(reference.deaths_max * crude.dispersion * their_crude.dispersion, 0)
                ))
        end as count_correlation,
        measures.measure = 'smr' and comparisons.dimension = 'sex' and coalesce(smrs.is_by_sex, false) as is_meaningless
    from comparisons
    inner join groups on comparisons.group_id = groups.group_id
    inner join groups as reference on comparisons.reference_id = reference.group_id
    inner join smrs on comparisons.group_id = smrs.group_id
    inner join crude_rates as crude on comparisons.group_id = crude.group_id
    inner join crude_rates as their_crude on comparisons.reference_id = their_crude.group_id
    cross join (
        values ('crude_rate', false), ('smr', false), ('adjusted_rate', true), ('ypll_rate', true)
    ) as measures (measure, has_standard)
    where measures.has_standard or comparisons.is_first_standard
),

paired as (
    select
        wanted.*,
        case when not wanted.is_meaningless then mine end as own,
        theirs as other,
        coalesce(wanted.count_correlation, formula.correlation(wanted.covariance, mine.se * theirs.se)) as r
    from wanted
    -- Both always exist. With inner joins, DuckDB may first pair every estimate with every other of its measure.
    left join estimates as mine
        on wanted.own_id = mine.group_id and wanted.measure = mine.measure and wanted.standard = mine.standard
    left join estimates as theirs
        on
            wanted.their_id = theirs.group_id and wanted.measure = theirs.measure
            and wanted.standard = theirs.standard
)

select
    group_id,
    reference_id,
    dimension,
    measure,
    standard,
    reference,
    own.estimate / nullif(other.estimate, 0) as ratio,
    case when other.high > 0 then formula.ratio_lower(own, other, r) end as ci_lower,
    formula.ratio_upper(own, other, r) as ci_upper,
    own.low / nullif(other.high, 0) as ratio_min,
    own.high / nullif(other.low, 0) as ratio_max,
    own.estimate - other.estimate as difference,
    formula.difference_lower(own, other, r) as difference_ci_lower,
    formula.difference_upper(own, other, r) as difference_ci_upper,
    own.low - other.high as difference_min,
    own.high - other.low as difference_max,
    pow(formula.joint_margin(own.se / nullif(own.estimate, 0), other.se / nullif(other.estimate, 0), r), 2)
        as log_variance,
    case
        when is_meaningless
            then say.note(
                'smr_by_sex', 'Each sex''s SMR has its own reference rates, so they do not compare. See adjusted_rate.'
            )
        when other.high = 0
            then say.note('no_reference_deaths', 'The reference group has no deaths, so there is no ratio.')
        else say.also(say.compared(own, other), caveat)
    end as note,
    own.reliable and other.reliable as reliable
from paired
