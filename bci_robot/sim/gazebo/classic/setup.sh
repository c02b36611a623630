#!/bin/bash
# Installs Gazebo Classic 11 from Debian 11 into a folder of its own. Usage: setup.sh FOLDER
set -euo pipefail
root=$1
[ -d "$root" ] && exit 0

bootstrap() {
    # Debian 11's security archive lists files that it no longer holds.
    mmdebstrap --variant=apt \
        --setup-hook='sed -i /security/d "$1/etc/apt/sources.list"' \
        --include=gazebo,gazebo-plugin-base,libgazebo-dev,g++,pkg-config \
        bullseye "$1"
}

# A folder of the final name is always whole.
partial="$root.partial"
rm -rf --one-file-system "$partial"
if [ "$(id -u)" -eq 0 ]; then
    bootstrap "$partial"
else
    # By way of an archive, so that the files end up the user's own.
    mkdir "$partial"
    (cd / && TMPDIR=/var/tmp bootstrap -) | tar -x -C "$partial" --exclude='./dev/*'
fi
mv "$partial" "$root"
