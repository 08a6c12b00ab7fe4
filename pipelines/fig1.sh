#!/usr/bin/env bash
# Figure 1: a small membrane that is bound over half of its area.
set -euo pipefail

fullmem --size 32 --init stripe --runs 1 --time 2e-5 --snapshot end >fig1.tsv
