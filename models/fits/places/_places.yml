version: 2

models:
  - name: int_area_counts
    description: "Each area's deaths and people beside its parent's."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: int_area_figures
    description: "The figures that areas are ranked by."
    data_tests: [{grain: {arguments: {key: [group_id, measure, standard]}}}]
  - name: int_area_fits
    description: "Each area's smoothed ratio to its parent."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: int_area_hidden_cells
    description: "Each area's hidden counts, as the source hid them."
    columns: [{name: deaths_min, data_tests: [never_null]}]
  - name: int_area_members
    description: "Each group of an area that is set beside its siblings, with their parent."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: int_banded_areas
    description: "Each area of a set of siblings, with the ids under which it and its parent are measured in shared bands."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: int_area_life_cells
    description: "Each area's deaths and people by age beside its parent's."
    data_tests: [{grain: {arguments: {key: [group_id]}}}]
  - name: int_area_life_fits
    description: "Each area's life expectancy by TOPALS."
    data_tests: [{grain: {arguments: {key: [group_id, age_from]}}}]
  - name: int_smoothed_lives
    description: "Each area's smoothed life expectancy, or the reason that it has none."
    data_tests: [{grain: {arguments: {key: [group_id, age_from]}}}]
