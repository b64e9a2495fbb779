site_name: Durance
# The site loads nothing from another host: plants are often offline.
theme:
  name: readthedocs
  highlightjs: false
extra_css: [site.css]
use_directory_urls: false
markdown_extensions: [attr_list]
hooks: [docs/field_tables.py, docs/formula_pages.py, docs/warning_codes.py]
exclude_docs: "*.py*"
not_in_nav: formulas/*
strict: true
validation:
  omitted_files: warn
  anchors: warn

nav:
  - Start: index.md
  - Tutorial: tutorial.md
  - Guides: guides.md
  - Input:
      - product-document.md
      - workbook.md
      - units.md
      - life-models.md
      - expressions.md
      - import.md
      - step.md
      - part-library.md
      - estimates.md
  - Verdict:
      - assessment.md
      - sizing.md
      - report.md
      - comparison.md
      - browser.md
      - command-line.md
  - The whole product:
      - allocation.md
      - roll-up.md
      - structures.md
      - dependence.md
      - missions.md
      - maintenance.md
  - Drivelines:
      - drivetrain.md
      - bearings.md
      - cylindrical-gears.md
      - shaft-fatigue.md
      - keys.md
      - vehicles.md
      - gears.md
      - coupled-fatigue.md
  - Machine elements:
      - linear-motion.md
      - springs.md
      - bolts.md
      - welds.md
      - handbook-models.md
  - Rolling stock:
      - railway-axle.md
      - random-fatigue.md
      - overload.md
      - ride-quality.md
  - Wear:
      - wear.md
      - wear-fit.md
      - wear-limits.md
      - wear-inspection.md
      - designed-experiment.md
  - Any other part:
      - limit-states.md
      - life-data.md
      - demonstration-tests.md
      - analogues-and-experts.md
  - Running it:
      - storage.md
      - access.md
      - jobs.md
      - deployment.md
      - operation.md
      - performance.md
  - Building on it:
      - plugins.md
      - architecture.md
      - glossary.md
      - errata.md
