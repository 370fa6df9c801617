#!/bin/sh
# Keeps the manual's code equal to the examples. In a page, the line <!-- snippet FILE NAME --> heads
# a block that holds what lies between the two lines // [NAME] of that file.
# Usage: doc/snippets.sh check | write
set -eu
cd "$(dirname "$0")/.."
for page in README.md doc/*.md doc/reference/*.md; do
  fresh=$(awk '
    skipping && /^```$/ { skipping = 0 }
    !skipping { print }
    /^<!-- snippet / { file = $3; mark = "// [" $4 "]" }
    /^```cpp$/ && file {
      inside = found = 0
      while ((getline line < file) > 0) {
        if (index(line, mark)) { inside = !inside; if (inside) indent = index(line, mark); found = 1 }
        else if (inside) print substr(line, indent)
      }
      close(file)
      if (!found) exit 1
      file = ""; skipping = 1
    }' "$page")
  if [ "$1" = write ]; then
    printf '%s\n' "$fresh" > "$page"
  else
    printf '%s\n' "$fresh" | diff "$page" - || { echo "$page is stale: run doc/snippets.sh write" >&2; exit 1; }
  fi
done
