#!/usr/bin/env bash
# Gradescope runs this once, as root, when it builds the autograder's image.
set -euo pipefail

install -m 755 /autograder/source/dafny-mutants /usr/local/bin/
# Fetches the pinned Dafny 4, with its own .NET and Z3.
dafny-mutants doctor --install
