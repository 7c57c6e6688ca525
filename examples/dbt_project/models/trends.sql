-- A question to a dataset. lifegap has a model named trends too, in a schema of its own.
select
    period,
    value as adjusted_rate,
    ci_lower,
    ci_upper
from {{ lifegap.ask('adjusted_rate', group_by=['period'], dataset='counties') }}
