#!/bin/bash
# The cost of fullmem's step.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

# compare CASE BENCHMARK BASELINE TARGET
compare() {
    local times
    times=$(membrane "$1")
    row "$2" "$3" "${times% *}" "${times#* }" ns/site "$4"
}

for size in 128 256; do
    compare "fftw_$size" "fullmem step, $size^2" "measured FFTW r2c + c2r" '<=2'
done
compare large_against_small "fullmem step, 1024^2" "fullmem step, 256^2" '<=2'
compare lanes_against_fftw "fullmem's transform of 256 points" "estimated FFTW plans" none

span=3e-4
command="fullmem --runs 1 --threads 1 --init stripe --time $span"
times=$(race cpu 3 "$command" "$command --refine 4")
read -r lumped refined < <(awk "{ print \$1 / $span, \$2 / $span }" <<<"$times")
row "fullmem, a simulated second at fig5a" "--refine 4" "$lumped" "$refined" s none
