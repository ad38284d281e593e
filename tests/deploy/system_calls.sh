#!/usr/bin/env bash
# system_calls.sh UNIT reads the output of strace -f, and prints the calls that the unit's filter refuses.
set -euo pipefail
export LC_ALL=C

# expand NAME... turns systemd's @groups into calls.
expand() {
    local name members
    for name; do
        if [[ $name == @* ]]; then
            mapfile -t members < <(systemd-analyze syscall-filter "$name" | awk 'NR > 1 && /^ +[@a-z_]/ { print $1 }')
            expand "${members[@]}"
        else
            echo "$name"
        fi
    done
}

# Each line of the filter adds to what the earlier ones allow, or with ~ takes from it.
allowed=
while read -ra names; do
    if [[ ${names[0]} == '~'* ]]; then
        allowed=$(comm -23 - <(expand "${names[@]#\~}" | sort -u) <<<"$allowed")
    else
        allowed=$({ echo "$allowed" && expand "${names[@]}"; } | sort -u)
    fi
done < <(sed -n 's/^SystemCallFilter=//p' "$1")
sed -nE 's/^[0-9]+ +([a-z0-9_]+)\(.*/\1/p' | sort -u | comm -23 - <(echo "$allowed")
