#!/usr/bin/env bash
# package.sh FOLDER builds a .deb of the working tree in FOLDER, and checks it with lintian.
set -euo pipefail
umask 022

mkdir -p "${1:?usage: package.sh FOLDER}"
output=$(realpath "$1")
cd "$(dirname "$(readlink -f "$0")")/../.."

if ! name=$(git config user.name) || ! email=$(git config user.email); then
    echo "The package names you as its maintainer; set git config user.name and user.email." >&2
    exit 1
fi
maintainer="$name <$email>"
version=$(sed -n "s/^ *version: '\(.*\)',\$/\1/p" meson.build)

# Debian's tools want debian/ at the top and write beside the source, so they get a copy.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/roadq"
tar -c --exclude=node_modules meson.build meson_options.txt protocol server client docs |
    tar -x -C "$work/roadq"
debian=$work/roadq/debian
cp -r server/deploy/debian "$debian"
cp LICENSE "$debian/copyright"
control=$(<"$debian/control")
echo "${control/@MAINTAINER@/"$maintainer"}" >"$debian/control"
cat >"$debian/changelog" <<END
roadq ($version) unstable; urgency=medium

  * Version $version, built from source.

 -- $maintainer  $(date -R ${SOURCE_DATE_EPOCH:+-d "@$SOURCE_DATE_EPOCH"})
END

if ! (cd "$work/roadq" && DEB_BUILD_OPTIONS="noautodbgsym ${DEB_BUILD_OPTIONS-}" \
    dpkg-buildpackage --build=binary --no-sign) >"$output/build.log" 2>&1; then
    tail -n 40 "$output/build.log" >&2
    exit 1
fi
package=$output/roadq_${version}_$(dpkg --print-architecture).deb
mv "$work/${package##*/}" "$package"
lintian --fail-on error "$package"
echo "$package"
