#!/usr/bin/env bash
# Figure 2: the coupling between two bonds falls off with their distance.
set -euo pipefail

kei-couple --x 0:8:321 >fig2.tsv
