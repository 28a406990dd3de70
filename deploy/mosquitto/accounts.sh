#!/bin/sh
# Makes Mosquitto's `passwords` and `acl` in OUT from SECRETS, which holds one password file for each ROLE-CODE.
set -eu

[ $# -eq 2 ] || { echo "usage: $0 SECRETS OUT" >&2; exit 2; }
secrets=$1 out=$2
set -- "$secrets"/dispatcher-*
[ -f "$1" ] || { echo "$0: $secrets holds no dispatcher-CODE password; run make-secrets.sh CODE" >&2; exit 2; }

for account in "$secrets"/*; do
    grep -q '[^[:space:]]' "$account" || { echo "$0: $account is empty; run make-secrets.sh CODE" >&2; exit 2; }
done

umask 077
for file; do
    sed "s/CODE/${file#"$secrets"/dispatcher-}/g" "$(dirname "$0")/acl.template"
done >"$out/acl"
for file in "$secrets"/*; do
    printf '%s:%s\n' "${file##*/}" "$(cat "$file")"
done >"$out/passwords"
mosquitto_passwd -U "$out/passwords"
