format: jb-book
root: book/index
parts:
  - caption: Replications
    chapters:
      - file: notebooks/mittal
  - caption: Reference
    chapters:
      - file: book/method
      - file: book/package
