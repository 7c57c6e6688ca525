-- What trend_lines() needs of the frame as a whole.
select *, [formula.t_inverse((1 + confidence) / 2, df) for df in range(1, trend_periods)] as t_quantiles
from (select dataset, dataset_id, match_joinpoint, confidence from stg_datasets)
cross join (
    select any_value(note) as trend_note, bool_or(is_seasonal) as is_seasonal, count(*) filter (where not is_left_out) as trend_periods
    from int_trend_periods
)
