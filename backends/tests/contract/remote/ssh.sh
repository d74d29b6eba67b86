#!/bin/sh
# Stands in for ssh: runs the command here, and keeps its arguments and each line sent to it.
printf '%s\n' "$@" >>"$BOARD/arguments"
for command; do :; done
exec 3>&1
while IFS= read -r line; do
    printf '%s\n' "$line" >>"$BOARD/lines"
    [ -e "$BOARD/Unplugged" ] && exit
    [ -e "$BOARD/Silent" ] && continue
    [ -e "$BOARD/Garbled" ] && printf '<9:2:+~>\nledbench (Ctrl-D ends it)> ' >&3 && continue
    printf '%s\n' "$line"
done | sh -c "$command"
