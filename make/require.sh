#!/bin/sh
# Usage: require.sh COMMAND...
# Installs the commands that are missing with the system's package manager, if it knows their packages.
# It asks before it uses sudo. Where it cannot ask, or with NO_INSTALL=1, it prints what it would run, and fails.
set -euf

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
leave_it_to_the_user() {
    echo "Install them with your system's package manager, or put them on the PATH, then try again." >&2
    exit 1
}
[ -n "$manager" ] || leave_it_to_the_user

# A name may come from a variable such as FC, and to a package manager "gfortran-" means "remove gfortran".
# So only the names below reach it.
packages=
for tool in "$@"; do
    exists "$tool" && continue
    case "$manager:$tool" in
    dnf:gfortran | yum:gfortran) package=gcc-gfortran ;;
    zypper:gfortran | pacman:gfortran) package=gcc-fortran ;;
    dnf:g++ | yum:g++ | zypper:g++) package=gcc-c++ ;;
    pacman:g++) package=gcc ;;
    pacman:pkg-config | apk:pkg-config) package=pkgconf ;;
    apt-get:mpicc | apt-get:mpirun) package="libopenmpi-dev openmpi-bin" ;;
    apt-get:wine) package="wine wine64" ;;
    apt-get:x86_64-w64-mingw32-gfortran) package=gfortran-mingw-w64-x86-64 ;;
    apt-get:flang-1[5-9] | apt-get:flang-2[0-9]) package="$tool lib$tool-dev" ;;
    apk:mpicc | apk:mpirun) package="openmpi openmpi-dev" ;;
    pacman:mpicc | pacman:mpirun) package=openmpi ;;
    *:mpicc | *:mpirun) package=openmpi-devel ;;
    apt-get:gfortran-1[0-9] | apt-get:python3-venv | apt-get:petsc-dev) package=$tool ;;
    apt-get:libnlopt-dev | apt-get:coinor-libipopt-dev) package=$tool ;;
    *:gfortran | *:flang | *:g++ | *:pkg-config | *:cmake | *:valgrind) package=$tool ;;
    *:python3 | *:git | *:chromium | *:wine) package=$tool ;;
    *)
        echo "saoi knows no package for $tool." >&2
        leave_it_to_the_user
        ;;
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

is_allowed() {
    [ "${NO_INSTALL:-0}" = 0 ] || return 1
    [ -n "$sudo" ] || return 0
    [ -t 0 ] || return 1
    printf 'Run %s? [y/N] ' "$command" >&2
    read -r answer || return 1
    case $answer in [yY] | [yY][eE][sS]) ;; *) return 1 ;; esac
}
if ! is_allowed; then
    echo "Install them with: $command" >&2
    exit 1
fi
echo "Installing them with: $command" >&2
DEBIAN_FRONTEND=noninteractive sh -c "$command"
