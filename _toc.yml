format: jb-book
root: book/index
parts:
  - caption: Learn
    chapters:
      - file: notebooks/primer
      - file: notebooks/does_fuzziness_pay
  - caption: Check a paper
    chapters:
      - file: book/method
      - file: notebooks/mittal
      - file: notebooks/gajalakshmi
      - file: notebooks/tu
      - file: notebooks/singh
      - file: notebooks/kaur
      - file: notebooks/errata
      - file: notebooks/rerun
      - file: notebooks/referee_a_paper
  - caption: Write a paper
    chapters:
      - file: notebooks/own_model
      - file: notebooks/next_paper
      - file: notebooks/field_methods
  - caption: Plan
    chapters:
      - file: book/try
      - file: book/spreadsheet
  - caption: Look up
    chapters:
      - file: book/package
      - file: book/api
      - file: book/notation
      - file: book/speed
      - file: book/bibliography
      - file: book/citing
      - file: CHANGELOG
      - file: CONTRIBUTING
        sections:
          - file: book/add_a_paper
          - file: book/exact_optimum
