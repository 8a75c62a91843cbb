#!/bin/sh
# need.sh PACKAGE...: install those of these Debian packages that are missing, saying so first.
set -eu

has() { command -v "$1" >/dev/null 2>&1; }

# A tool counts wherever it came from, so that a board vendor's or a self-built OpenCV is left alone.
present() {
	case $1 in
	g++) has "${CXX:-g++}" ;;
	pkg-config | npm | ffmpeg) has "$1" ;;
	nodejs) has node ;;
	libopencv-dev) "${PKG_CONFIG:-pkg-config}" --exists opencv4 2>/dev/null || installed "$1" ;;
	libavformat-dev | libswscale-dev) "${PKG_CONFIG:-pkg-config}" --exists "${1%-dev}" 2>/dev/null || installed "$1" ;;
	chromium) [ -n "${WEBER_BROWSER:-}" ] || has chromium || has chromium-browser || has google-chrome ;;
	*) installed "$1" ;;
	esac
}

installed() { [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | head -n 1)" = installed ]; }

# Ubuntu has Chromium only as a snap, which apt cannot install in a container or a chroot.
ubuntu() { grep -Eqs '^ID(_LIKE)?=.*ubuntu' /etc/os-release; }

missing=
for package; do
	if present "$package"; then
		continue
	elif [ "$package" = chromium ] && ubuntu; then
		echo "There is no Chromium, so the tests of pages will be skipped; \"snap install chromium\" provides it." >&2
	else
		missing="$missing $package"
	fi
done
[ -n "$missing" ] || exit 0

if ! has apt-get; then
	echo "This system has no apt. If the next step fails, install its equivalents of:$missing" >&2
	exit 0
fi
as_root=
if [ "$(id -u)" -ne 0 ]; then
	if ! has sudo; then
		echo "Packages are missing, and there is no sudo. As root, run:" >&2
		echo "  apt-get update && apt-get install --no-install-recommends$missing" >&2
		exit 1
	fi
	as_root=sudo
fi

echo "Installing the missing packages with ${as_root:+sudo }apt-get:$missing" >&2
# One unreachable third-party source fails the update, and should not stop the installation.
$as_root apt-get -qq update || echo "apt-get update failed; going on with the lists that it has." >&2
# shellcheck disable=SC2086 # the list is split on purpose
$as_root env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600 -qq install --no-install-recommends --no-remove $missing
