-- What the stored functions know of the datasets' levels and periods, so that they count no death twice.
{{ store_known_structure() }}
