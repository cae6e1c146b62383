#!/bin/sh
# Redraws the pictures of the built-in scenarios in this folder. Given a saved run of
# scenarios/us-day-full.toml and a basemap of countries, it redraws the US day too.
# Usage: redraw.sh [SECTORFLOW_BINARY [US_RUN BASEMAP]]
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

if [ $# -gt 1 ]; then
    "$sectorflow" draw "$2" --basemap "${3:?expected a basemap after the run}" --svg "$here/us-day.svg" --tick 605
fi
draw default default
draw airways airways
draw figure2 figure2 --surface potential
draw example1 figure3 --surface potential
draw example1 figure4 --surface g
for tick in 0 1 3 6; do
    draw figure5 "figure5-tick$tick" --tick "$tick" --plans
done
