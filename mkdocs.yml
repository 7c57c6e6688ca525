# `mkdocs serve` shows the manual, and `mkdocs build` writes it to manual/. A broken link fails the build.
site_name: lifegap
site_dir: manual
strict: true
use_directory_urls: false
theme: {name: readthedocs, highlightjs: false, titles_only: true}
markdown_extensions:
  - toc: {slugify: !!python/name:markdown.extensions.toc.slugify_unicode ""}
hooks: [scripts/manual_links.py]
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}

nav:
  - Start:
      - index.md
      - tutorial.md
      - glossary.md
  - How-tos:
      - requests.md
      - counties.md
      - registry.md
      - monthly.md
      - annual.md
      - report.md
      - places.md
      - sharing.md
      - bi.md
      - dbt.md
      - layouts.md
      - records.md
      - covid.md
      - upgrading.md
  - Concepts:
      - structure.md
      - periods.md
      - checks.md
      - privacy.md
      - provisional.md
      - changes.md
      - trends.md
      - excess.md
      - causes.md
      - lifespans.md
  - Reference:
      - settings.md
      - ask.md
      - tables.md
      - sql.md
      - frames.md
      - inputs.md
      - extracts.md
      - world.md
      - census.md
      - methods.md
      - architecture.md
  - Evidence:
      - papers.md
      - coverage.md
      - performance.md
