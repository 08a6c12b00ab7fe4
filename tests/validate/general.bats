#!/usr/bin/env bats
load ../helpers

# critical LATTICE EXACT: the crossing, and three of its standard errors, lie within 2%.
critical() {
    local nu error
    read -r nu error < <("$BUILD/tests/validate/critical_coupling" "$1" "$2")
    echo "$1: nu* = $nu +- $error, exact $2"
    holds 'abs(nu - exact) + 3 * error <= 0.02 * exact' nu="$nu" error="$error" exact="$2"
}

@test "the triangular gas is critical at (ln 3)/2" {
    critical triangular "$(awk 'BEGIN { print log(3) / 2 }')"
}

@test "the honeycomb gas is critical at ln(2 + sqrt 3)" {
    critical honeycomb "$(awk 'BEGIN { print log(2 + sqrt(3)) }')"
}
