"""The statistics that SQL cannot do, as pure numpy, and the tables that the dbt Python models make of them."""
