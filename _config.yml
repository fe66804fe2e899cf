title: fuzzyinv
author: The fuzzyinv contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, dist, fuzzyinv, tests, "notebooks/*.md"]

execute:
  execute_notebooks: "off"  # ./run executes them, through papermill or nbval

bibtex_bibfiles: [book/references.bib]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx.ext.mathjax
    - sphinx-mathjax-offline  # maths without another host
  local_extensions:
    try_page: book/_extensions
    answers: book/_extensions
    archives: book/_extensions
    book_links: book/_extensions
    downloads: book/_extensions
    notation: book/_extensions
    plain_frames: book/_extensions
    without_thebe: book/_extensions
  config:
    add_module_names: false
    autodoc_member_order: bysource
    autodoc_typehints: none  # the docstrings give the types in words
    autodoc_inherit_docstrings: false
    default_role: py:obj  # `name` in a docstring is code, and a link if the name is public
    napoleon_use_param: false  # keep "low, mode, high" as one entry
    napoleon_use_rtype: false
    smartquotes: false  # a quoted value, such as "centroid", can be copied into code
    toc_object_entries_show_parents: hide
    bibtex_default_style: plain
    numfig: false  # each notebook numbers its own figures
    myst_heading_anchors: 3
    html_context: {default_mode: auto}
    html_static_path: [book/_static]
    html_css_files: [book.css, phone.css, print.css]
    html_js_files: [accounts.js, drawer.js, scrolling.js, search_text.js, tabs.js]
    html_theme_options:
      navbar_persistent: []  # otherwise the theme shows two search boxes
    copybutton_prompt_text: '>>> |\.\.\. ?|\$ '  # copy an example's code, not its prompts and output
    copybutton_prompt_is_regexp: true
    copybutton_line_continuation_character: "\\"
    nb_render_markdown_format: myst  # so that computed prose may hold maths
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
