#!/usr/bin/env bash
# demo.sh [DIRECTORY]: the main pipeline, keeping each of its streams, and the picture of its fit.
set -euo pipefail
export LC_ALL=C # awk follows the locale
PATH=$PATH:$(dirname "$(realpath "$0")")
mkdir -p "${1:-.}"
cd "${1:-.}"

echo "fullmem | avg-shift | fit-w0"
fullmem | tee runs.tsv | avg-shift | tee mean.tsv | fit-w0 --curves >fit.tsv

bond-plot fit.tsv
bond-plot -o fit.png fit.tsv
pick fit.tsv ratio ratio_err | awk 'NR == 1 { printf "w0_LG/w0 = %.2e +- %.1e\n", $1, $2 }'
echo "The plot is $PWD/fit.png, and its streams lie beside it."
