#!/bin/bash
# What a second thread gives, and what sampling costs.
# shellcheck source=common.bash
source "$(dirname "$0")/common.bash"

speed_up() {
    local name=$1 target=$2 one two
    shift 2
    read -r one two < <(race wall 15 "$* --threads 1" "$* --threads 2")
    row "$name, 1 thread" "2 threads" "$one" "$two" s "$target"
}

# The same runs with rows at the default interval, and with their first and last rows alone.
sampling() {
    local name=$1 time=$2 with without
    shift 2
    read -r with without < <(race cpu 15 "$* --time $time --threads 1" "$* --time $time --every $time --threads 1")
    row "$name, default sampling" "no sampling" "$with" "$without" s '<=1.1'
}

# Many runs, since one core idles during the last of them.
speed_up 'fullmem, 200 runs at 128^2' '>=1.85' fullmem --runs 200 --time 1e-5
half='fullmem --runs 100 --time 1e-5 --threads 1'
read -r one two < <(race wall 15 "$half; $half" "$half & $half; wait \$!")
row 'fullmem, two processes in turn' "at once: the machine's own limit" "$one" "$two" s none
speed_up 'lgkmc, 200 runs at 128^2' '>=1.85' lgkmc --runs 200 --time 6
speed_up 'fullmem, one run at 1024^2' '>=1.5' fullmem --runs 1 --size 1024 --time 2e-5

sampling 'fullmem at fig5a' 1e-3 fullmem --runs 1
sampling 'fullmem at fig5c' 1e-4 fullmem --runs 2 --preset fig5c
sampling 'lgkmc at fig5a' 100 lgkmc --runs 2
sampling 'lgkmc at fig5c' 10 lgkmc --runs 4 --preset fig5c
