#!/bin/sh
# Usage: require.sh COMMAND...
# Installs the commands that are missing with the system's package manager.
# With NO_INSTALL=1 it prints what it would run, and fails.
set -eu

exists() { command -v "$1" >/dev/null 2>&1; }

missing=
for tool in "$@"; do
    exists "$tool" || missing="$missing $tool"
done
[ -n "$missing" ] || exit 0
echo "saoi needs these commands, which are not installed:$missing" >&2

manager=
for candidate in apt-get dnf yum zypper pacman apk; do
    if exists "$candidate"; then
        manager=$candidate
        break
    fi
done
if [ -z "$manager" ]; then
    echo "Install them with your system's package manager, then try again." >&2
    exit 1
fi

packages=
for tool in $missing; do
    case "$manager:$tool" in
    dnf:gfortran | yum:gfortran) package=gcc-gfortran ;;
    zypper:gfortran | pacman:gfortran) package=gcc-fortran ;;
    dnf:g++ | yum:g++ | zypper:g++) package=gcc-c++ ;;
    pacman:g++) package=gcc ;;
    pacman:pkg-config | apk:pkg-config) package=pkgconf ;;
    apt-get:mpicc | apt-get:mpirun) package="libopenmpi-dev openmpi-bin" ;;
    apt-get:wine) package="wine wine64" ;;
    apt-get:x86_64-w64-mingw32-gfortran) package=gfortran-mingw-w64-x86-64 ;;
    apt-get:flang-*) package="$tool lib$tool-dev" ;;
    apk:mpicc | apk:mpirun) package="openmpi openmpi-dev" ;;
    pacman:mpicc | pacman:mpirun) package=openmpi ;;
    *:mpicc | *:mpirun) package=openmpi-devel ;;
    *) package=$tool ;;
    esac
    packages="$packages $package"
done

sudo=
[ "$(id -u)" = 0 ] || sudo="sudo "
case $manager in
apt-get) command="${sudo}apt-get update && ${sudo}apt-get install -y --no-install-recommends$packages" ;;
pacman) command="${sudo}pacman -S --needed --noconfirm$packages" ;;
apk) command="${sudo}apk add$packages" ;;
*) command="$sudo$manager install -y$packages" ;;
esac

if [ "${NO_INSTALL:-0}" != 0 ]; then
    echo "Install them with: $command" >&2
    exit 1
fi
echo "Installing them with: $command" >&2
DEBIAN_FRONTEND=noninteractive sh -c "$command"
