#!/bin/sh
# Remake the packaged samples from the decks beside this script. Needs nec2c.
set -eu
cd "$(dirname "$0")"
for deck in spiral-mode1 spiral-mode2 helix turnstile-over-ground; do
    nec2c -i "$deck.nec" -o "$deck.out"
    gzip -9 --no-name --stdout "$deck.out" >"../../src/mpl_necpol/samples/$deck.out.gz"
    rm "$deck.out"
done
