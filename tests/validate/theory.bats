#!/usr/bin/env bats

load ../helpers

# covers NAME=VALUE...: Monte Carlo on 10 x 10 finds coexistence within the error that is stated.
covers() {
    local options=("${@/#/--}") estimate error truth noise
    phase-lines --theory exact "${options[@]//_/-}" >line
    estimate=$(col eps_b <line)
    error=$(col eps_b_err <line)
    [ -n "$estimate" ]
    read -r truth noise < <("$BUILD/tests/validate/equal_weight" size=10 "$@" eps_b="$estimate")
    echo "$*: eps_b = $estimate +- $error; Monte Carlo $truth +- $noise"
    holds 'abs(estimate - truth) < error + 3 * noise && noise < error / 3' \
        estimate="$estimate" error="$error" truth="$truth" noise="$noise"
    # Nor is the stated error uselessly wide.
    holds 'abs(estimate - truth) + 3 * noise > error / 10' \
        estimate="$estimate" error="$error" truth="$truth" noise="$noise"
}

@test "the exact line's error covers the truth at fig5a, and next to where the line ends" {
    covers eps_t=28.439663
    covers eps_t=22.1
}

@test "the exact line's error covers the truth at other chi" {
    covers chi=0.05 eps_t=45
    covers chi=0.2 eps_t=19
    covers chi=0.5 eps_t=16
}

@test "the exact line's error covers the truth for close sites, far ones and tension" {
    covers spacing=40 eps_t=13
    covers spacing=130 eps_t=130
    covers tension=0.14 chi=0.1 eps_t=17
}

# growth EPS_B OPTION...: the mean and the standard error of a stripe's final phi, less 1/2.
growth() {
    fullmem --eps-b "$@" --size 48 --init stripe --runs 12 --time 6e-4 --every 6e-4 --threads 1 |
        rows | awk '$2 > 0 { n++; sum += $3 - 0.5; squares += ($3 - 0.5) ^ 2 }
            END { print sum / n, sqrt((squares / n - (sum / n) ^ 2) / (n - 1)) }'
}

@test "stripes in fullmem grow 0.03 kT above the exact line and shrink below it, at three chi" {
    for point in "0.05 48" "0.1 28.439663" "0.2 21"; do
        read -r chi eps_t <<<"$point"
        options=(--chi "$chi" --eps-t "$eps_t")
        line=$(phase-lines --theory exact "${options[@]}" | col eps_b)
        read -r above below < <(awk -v at="$line" 'BEGIN { printf "%.6f %.6f\n", at + 0.03, at - 0.03 }')
        read -r up up_error < <(growth "$above" "${options[@]}")
        read -r down down_error < <(growth "$below" "${options[@]}")
        echo "chi = $chi, line at $line: phi moves by $up +- $up_error above, $down +- $down_error below"
        holds 'up > 3 * up_error && down < -3 * down_error' \
            up="$up" up_error="$up_error" down="$down" down_error="$down_error"
    done
}
