"""From a file to its cells (`files`), and from cells to numbers (`numbers`).

Nothing here knows a model or needs pandas, and `numbers` runs in the browser too.
"""
