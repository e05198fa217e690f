name: Test programs
description: Installs Redis, PostgreSQL, PgBouncer and Chromium, which the tests start. Python must be set up already.

runs:
  using: composite
  steps:
    - if: runner.os == 'Linux'
      shell: bash
      run: sudo apt-get update && sudo apt-get install --yes redis-server postgresql pgbouncer
    - if: runner.os == 'macOS'
      shell: bash
      run: |
        brew install redis postgresql@17 pgbouncer
        echo "$(brew --prefix postgresql@17)/bin" >>"$GITHUB_PATH"
    # Ubuntu has Chromium only as a snap, so this takes Playwright's. On macOS it cannot be started through a link.
    - shell: bash
      run: |
        make .venv/dev.stamp PYTHON=python
        .venv/bin/playwright install --with-deps --no-shell chromium
        browser=$(.venv/bin/python -c "from playwright.sync_api import sync_playwright
        with sync_playwright() as playwright: print(playwright.chromium.executable_path)")
        mkdir "$RUNNER_TEMP/bin"
        printf '#!/bin/sh\nexec "%s" "$@"\n' "$browser" >"$RUNNER_TEMP/bin/chromium"
        chmod +x "$RUNNER_TEMP/bin/chromium"
        echo "$RUNNER_TEMP/bin" >>"$GITHUB_PATH"
