title: tsbreaks
author: the tsbreaks developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "**/.*", _build, build, dist, src, tests, benchmarks, scripts]

# `tsbreaks build` runs the notebooks itself. This serves a plain `jupyter-book build .`.
execute:
  execute_notebooks: auto
  timeout: -1

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - numpydoc
    - sphinx-mathjax-offline
    - tsbreaks.display.offline
    - tsbreaks.display.site
  config:
    autodoc_typehints: none
    bibtex_reference_style: author_year
    math_numfig: false
    myst_heading_anchors: 3
    nb_merge_streams: true
    nb_render_markdown_format: myst
    numpydoc_class_members_toctree: false
    numpydoc_show_class_members: false
    html_theme_options:
      logo: {text: tsbreaks}
      navbar_persistent: []
      home_page_in_toc: true
      use_download_button: true
