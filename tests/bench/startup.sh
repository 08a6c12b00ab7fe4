#!/usr/bin/env bash
# A theory tool, for one point, may take 5 ms more than /bin/true.
# shellcheck source=tests/bench/common.bash
source "$(dirname "$0")/common.bash"

# best_us COMMAND...: microseconds from start to exit, in the quickest of 20 batches of 10 calls.
best_us() {
    local batch call start took best=
    for ((batch = 0; batch < 20; batch++)); do
        start=${EPOCHREALTIME/./}
        for ((call = 0; call < 10; call++)); do "$@" >/dev/null; done
        took=$(((${EPOCHREALTIME/./} - start) / 10))
        [[ $best && $best -le $took ]] || best=$took
    done
    echo "$best"
}

measure() {
    local nothing took
    nothing=$(best_us /bin/true)
    took=$(best_us "$@")
    row "$*" "/bin/true + 5 ms" "$took" $((nothing + 5000)) us "<=1"
}

measure kei-couple --x 1.5
measure bond-params
measure phase-lines --nu 1.2
measure phase-lines --nu 1.2 --theory exact
measure nucleation-barrier --theory ising
measure bond-exact --enumerate --size 3
