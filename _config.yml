title: fuzzyinv
author: The fuzzyinv contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, dist, fuzzyinv, tests]

execute:
  execute_notebooks: "off"  # ./run has just executed them, through papermill

sphinx:
  extra_extensions: [sphinx.ext.mathjax, sphinx-mathjax-offline]  # maths without another host
  local_extensions: {without_thebe: book/_extensions}
  config:
    myst_heading_anchors: 2
    html_context: {default_mode: auto}
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_theme_options:
      navbar_persistent: []  # otherwise the theme shows two search boxes
    copybutton_prompt_text: '>>> |\.\.\. ?'  # copy an example's code, not its prompts and output
    copybutton_prompt_is_regexp: true
    nb_render_markdown_format: myst  # so that computed prose may hold maths
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
