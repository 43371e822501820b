# `mkdocs build` makes the manual in target/book. docs/web.md says what it needs.
site_name: jamlab
site_description: Watch traffic jams arise
site_dir: target/book
use_directory_urls: false
strict: true
validation:
  omitted_files: warn
  anchors: warn
hooks: [packaging/book.py]
extra_css: [book.css]
extra:
  generator: false

theme:
  name: material
  font: false
  palette:
    primary: indigo
  features: [content.code.copy, navigation.footer, navigation.sections]

markdown_extensions:
  - admonition
  - pymdownx.arithmatex:
      generic: true
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # The same anchors as on GitHub.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            docstring_section_style: list
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            show_labels: false
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - index.md
  - Tutorials:
      - tutorial.md
      - python-tutorial.md
      - gallery.md
      - Notebooks:
          - notebooks/onset.md
          - notebooks/phase-diagram.md
          - notebooks/ramp-metering.md
          - notebooks/calibration.md
          - notebooks/three-levels.md
  - Guides: [window.md, formulas.md, web.md, networks.md, trips.md, real-networks.md, data.md, python.md]
  - Teaching: [teaching.md, course.md, lessons.md, homework.md]
  - Models:
      - models.md
      - Macroscopic:
          - models/navier-stokes.md
          - models/euler.md
          - models/lwr.md
          - models/lwr-diffusion.md
          - models/payne.md
          - models/phillips.md
          - models/kuhne.md
          - models/kerner-konhauser.md
          - models/arz.md
          - models/speed-gradient.md
          - models/gkt.md
          - models/custom-fluid.md
      - Kinetic:
          - models/prigogine.md
          - models/paveri-fontana.md
          - models/paveri-fontana-reduced.md
      - Microscopic:
          - models/idm.md
          - models/optimal-velocity.md
          - models/full-velocity-difference.md
          - models/custom-following.md
          - models/nagel-schreckenberg.md
          - models/paveri-fontana-particles.md
      - three-levels.md
      - roads.md
      - lanes.md
      - vehicles.md
      - numerics.md
  - Reference: [scenarios.md, commands.md, python-reference.md, performance.md, architecture.md]
