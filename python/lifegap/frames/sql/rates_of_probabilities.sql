-- The death rate at which a band has the probability of dying that is given as `rate`: formula.with_qx(), inverted.
select
    series, age_from, age_to,
    case when age_to < formula.open_age() then rate / (age_to - age_from - formula.years_unlived(age_from, age_to) * rate) end
        as rate
from given_rates
