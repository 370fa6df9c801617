#!/bin/sh
# Runs the shell blocks of a page in an empty folder. Usage: tutorial.sh PROGRAM PAGE
set -eu
PATH=$(dirname "$1"):$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
sed -n '/^```sh$/,/^```$/{/^```/!p}' "$2" > "$scratch/page.sh"
cd "$scratch"
sh -ex page.sh
[ "$(wc -l < small_load.txt)" -eq 60 ]
