#!/bin/sh
# Installs Gazebo Classic 11 from Debian 11 into a folder of its own. Usage: setup.sh FOLDER
set -eu
root=$1
[ -d "$root" ] && exit 0

# A folder of the final name is always whole.
partial="$root.partial"
rm -rf --one-file-system "$partial"
# Debian 11's security archive is being retired, and lists files that it no longer holds.
mmdebstrap --variant=apt \
    --setup-hook='sed -i /security/d "$1/etc/apt/sources.list"' \
    --include=gazebo,gazebo-plugin-base,libgazebo-dev,g++,pkg-config \
    bullseye "$partial"
mv "$partial" "$root"
