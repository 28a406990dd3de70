#!/bin/sh
# Writes random secrets for each airport code into the folder `secrets` beside this script. Those that exist are kept.
set -eu

[ $# -gt 0 ] || { echo "usage: $0 CODE..." >&2; exit 2; }
for code; do
    case $code in
        "" | *[!A-Za-z0-9_-]*) echo "$0: '$code' is not an airport code (letters, digits, - and _)" >&2; exit 2 ;;
    esac
done

secrets=$(dirname "$0")/secrets
# The top folder keeps other users out. What is inside has to be readable by the containers' own users.
umask 022
mkdir -p "$secrets/mqtt" "$secrets/http"
chmod 0700 "$secrets"

write_secret() {
    file=$secrets/$1
    # Docker leaves an empty folder in the place of a file that it was asked to mount too early.
    [ ! -d "$file" ] || rmdir "$file"
    if [ ! -s "$file" ]; then
        od -An -N24 -tx1 /dev/urandom | tr -d ' \n' >"$file"
        echo "wrote $file"
    fi
}

write_secret grafana
write_secret postgresql
for code; do
    for token in "$code" "$code.screen" "$code.handler"; do
        write_secret "http/$token"
    done
    for role in dispatcher feed operator display; do
        write_secret "mqtt/$role-$code"
    done
done
