#!/usr/bin/env bats

load helpers
load shard

@test "shard: after a kill only that shard is redone, and the merged sweep is that of one process" {
    only_the_killed_shard_is_redone
}

@test "shard: a killed shard is tried again at once" {
    echo 6 >victim
    shard --dir shards --shards 2 "$ROOT/tests/data/dying-lgkmc" --first-run 3 "${JOB[@]}" >merged.tsv
    [[ $(wc -l <calls) == 3 ]]
    cmp <(lgkmc --first-run 3 "${JOB[@]}" | rows) <(rows <merged.tsv)
    [[ $(key first_run <merged.tsv) == 3 && $(key runs <merged.tsv) == 7 ]]
}

@test "shard: --sshlogin sends fullmem's shards through the login command" {
    local job=(fullmem --size 8 --time 2e-6 --runs 3)
    shard --dir "my shards" --sshlogin "2/$ROOT/tests/data/local-ssh node" "${job[@]}" >merged.tsv
    (($(grep -c node hosts) >= 3))
    "${job[@]}" | cmp - merged.tsv
}

@test "shard: a shard that dies without a word is named, with its machine and its end" {
    printf '#!/bin/sh\nexit 9\n' >silent && chmod +x silent
    fails 1 "shard 1 on $PWD/silent node ended with status 9" \
        shard --dir remote --tries 1 --sshlogin "1/$PWD/silent node" lgkmc --runs 1
    echo 3 >victim
    fails 1 "shard 2 ended with" shard --dir shards --shards 3 --tries 1 "$ROOT/tests/data/dying-lgkmc" "${JOB[@]}"
}

@test "shard: a directory is never shared by two jobs, nor by two versions of an input file" {
    bond-sites --size 8 >"it's sites.tsv"
    local job=(lgkmc --sites "it's sites.tsv" --time 1 --runs 2)
    shard --dir shards "${job[@]}" | cmp - <("${job[@]}")
    fails 1 "holds another job" shard --dir shards "${job[@]}" --seed 2
    bond-sites --size 9 >"it's sites.tsv"
    fails 1 "holds another job" shard --dir shards "${job[@]}"
    fails 1 "holds other files" shard --dir . "${job[@]}"
}

@test "shard: shards of different versions are not merged" {
    shard --dir shards --shards 2 lgkmc "${JOB[@]}" >/dev/null
    sed -i 's/^# tool = .*/# tool = lgkmc 0.0.0/' shards/2.out
    fails 1 "lgkmc 0.0.0" shard --dir shards --shards 2 lgkmc "${JOB[@]}"
    [[ ! -s fails.out ]]
}

@test "shard: bad usage, and a simulator's own complaint, reach the user" {
    fails 2 "--dir is missing" shard lgkmc --runs 2
    fails 2 "--runs" shard --dir shards lgkmc
    fails 2 "--shards must be" shard --dir shards --shards 0 lgkmc --runs 2
    fails 2 "--checkpoint" shard --dir shards lgkmc --runs 2 --checkpoint file
    fails 2 "standard input" shard --dir shards lgkmc --runs 2 --sites -
    fails 1 "--kappa" shard --dir shards --tries 1 lgkmc --runs 2 --kappa -1
}
