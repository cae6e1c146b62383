#!/bin/sh
# Redraws every picture in this folder from the built-in scenarios.
# Usage: redraw.sh [SECTORFLOW_BINARY]
set -eu

sectorflow=${1:-sectorflow}
here=$(dirname "$0")
scenarios=$(mktemp -d)
trap 'rm -r "$scenarios"' EXIT

# draw SCENARIO PICTURE [OPTION...]
draw() {
    scenario=$scenarios/$1.toml picture=$here/$2.svg
    "$sectorflow" example "$1" >"$scenario"
    shift 2
    "$sectorflow" run "$scenario" --svg "$picture" "$@" >/dev/null
}

draw default default
draw figure2 figure2 --surface potential
draw example1 figure3 --surface potential
draw example1 figure4 --surface g
for tick in 0 1 3 6; do
    draw figure5 "figure5-tick$tick" --tick "$tick" --plans
done
