#!/bin/sh
# Stands in for each of i2c-tools, by the name of a link: asks linux_board.rs what to print.
echo "${0##*/} $*" >"$BOARD/asked"
{
    read -r status
    while IFS= read -r line; do printf '%s\n' "$line"; done
} <"$BOARD/answered"
exit "$status"
