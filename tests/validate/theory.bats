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
