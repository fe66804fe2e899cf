# To publish, set the repository's Pages source to "GitHub Actions".
name: Book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: ./run lint-js
      - run: ./run test
      # nbval does not compare pixels, so the published figures come from a fresh run.
      - run: ./run
      # This also adds Python for the browser, as ./run serve does. The runner has Chrome and npm.
      - run: ./run check-site
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  # The notebooks must give the same outputs away from the lock file.
  versions:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        include:
          - { python: "3.11", resolution: lowest-direct }
          - { python: "3.x", resolution: highest }
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          check-latest: true
      - run: pip install uv
      - run: uv venv
      - run: >-
          uv pip install --resolution ${{ matrix.resolution }}
          -r pyproject.toml --extra notebooks -e . "nbval>=0.11" "pytest>=8"
      - run: .venv/bin/python -c "import matplotlib.pyplot"
      - run: .venv/bin/python -m pytest --nbval --nbval-current-env notebooks/*.ipynb

  windows:
    runs-on: windows-latest
    timeout-minutes: 45
    continue-on-error: true
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python run test

  publish:
    needs: test
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    runs-on: ubuntu-latest
    timeout-minutes: 10
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
