name: health_department
profile: health_department

flags:
  send_anonymous_usage_stats: false

vars:
  lifegap_datasets:
    counties:
      models: [county_deaths, county_people]
      standard: [us2000, esp2013]
    housing:
      models: [housing_counts]
      reference: {tenure: Owner}
  lifegap_settings: {synthetic: true}
