#!/bin/sh
# Stands in for sudo: runs the command as the same user.
while [ $# -gt 0 ]; do
    case $1 in
    -E | -H | -k | -n | -S | -v | --preserve-env | --non-interactive) shift ;;
    --) shift && break ;;
    -*)
        echo "sudo: under ledbench, sudo only runs a command as you, and has no option $1" >&2
        exit 1
        ;;
    *) break ;;
    esac
done
[ $# -eq 0 ] || exec env "$@"
