#!/usr/bin/env bash
# A theory tool, for one point, may take 5 ms more than /bin/true.
set -euo pipefail

# best_us COMMAND...: microseconds from start to exit, in the quickest of 20 batches of 10 calls.
best_us() {
    local batch call start took best=
    for ((batch = 0; batch < 20; batch++)); do
        start=${EPOCHREALTIME/[.,]/}
        for ((call = 0; call < 10; call++)); do "$@" >/dev/null; done
        took=$(((${EPOCHREALTIME/[.,]/} - start) / 10))
        [[ $best && $best -le $took ]] || best=$took
    done
    echo "$best"
}

measure() {
    local nothing took
    nothing=$(best_us /bin/true)
    took=$(best_us "$BONDGAS_BUILD/bin/$1" "${@:2}")
    LC_ALL=C awk -v name="$*" -v took="$took" -v allowed=$((nothing + 5000)) 'BEGIN {
        printf "%s\t/bin/true + 5 ms\t%.2f\t%.2f\tms\t%.3f\t<=1\n",
            name, took / 1000, allowed / 1000, took / allowed }'
}

measure kei-couple --x 1.5
measure bond-params
measure phase-lines --nu 1.2
measure phase-lines --nu 1.2 --theory exact
measure nucleation-barrier --theory ising
measure bond-exact --enumerate --size 3
