site_name: apexgraph
site_dir: build/site
use_directory_urls: false  # so that the pages open from disk
theme:
  name: readthedocs
  highlightjs: false  # it would load from another host
extra_css: [tables.css]
hooks: [scripts/manual.py]
markdown_extensions: [tables, fenced_code]
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/typed]  # an installed copy, in which importers/ lies inside the package
          options:
            force_inspection: true  # shows a default's value, not the name of its constant
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            separate_signature: true
            show_bases: false
            members: false
nav:
  - index.md
  - Tutorial: tutorial.md
  - How to:
      - how-to/your-software.md
      - how-to/lipids.md
      - how-to/polarities.md
      - how-to/report.md
      - how-to/compare.md
      - how-to/infusion.md
      - how-to/lists.md
      - how-to/lab.md
      - how-to/lab-server.md
      - how-to/browser.md
      - how-to/cookbook.md
      - how-to/notebooks.md
  - Methods:
      - methods/index.md
      - methods/networks.md
      - methods/propagate.md
      - methods/assign.md
      - methods/identify.md
      - validation.md
  - Reference:
      - reference/glossary.md
      - reference/results.md
      - reference/inputs.md
      - reference/seeds.md
      - reference/exports.md
      - reference/commands.md
      - reference/python.md
      - reference/schema.md
      - reference/server.md
      - reference/speed.md
      - development.md
