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
      - counties.md
      - registry.md
      - requests.md
      - places.md
      - annual.md
      - monthly.md
      - report.md
      - sharing.md
      - bi.md
      - dbt.md
      - layouts.md
      - risk_scores.md
      - covid.md
      - upgrading.md
  - Concepts:
      - structure.md
      - hidden_counts.md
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
      - records.md
      - extracts.md
      - census.md
      - world.md
      - methods.md
      - architecture.md
  - Evidence:
      - validation.md
      - papers.md
      - coverage.md
      - performance.md
      - corrections.md
