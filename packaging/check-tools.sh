#!/bin/sh
# check-tools.sh GO: say in one line what would otherwise fail minutes into the build.
set -eu

fail() {
	echo "$*" >&2
	exit 1
}

command -v "$1" >/dev/null 2>&1 ||
	fail "Go is not on PATH. Install it from https://go.dev/dl; under sudo, run \"make build\" as yourself first."
"$1" list -m >/dev/null ||
	fail "weber needs Go $(sed -n 's/^go //p' go.mod) or later. Install it from https://go.dev/dl, or set GOTOOLCHAIN=auto so that Go fetches it."
[ "$("$1" env CGO_ENABLED)" = 1 ] || fail "cgo is off, and weber needs it for OpenCV. Set CGO_ENABLED=1."

pkg_config=${PKG_CONFIG:-pkg-config}
version=$("$pkg_config" --modversion opencv4 2>/dev/null) ||
	fail "pkg-config finds no opencv4. Install OpenCV 4 with its headers, or add the folder of opencv4.pc to PKG_CONFIG_PATH."
# GoCV uses the trackers that joined OpenCV's video module in 4.5.1.
"$pkg_config" --atleast-version 4.5.1 opencv4 ||
	fail "OpenCV $version is too old: weber needs 4.5.1 or later. Move to Ubuntu 22.04 or JetPack 6, or build OpenCV 4.7 or later and add the folder of its opencv4.pc to PKG_CONFIG_PATH; see docs/install.md."
"$pkg_config" --atleast-version 4.7 opencv4 || "$pkg_config" --libs opencv4 | grep -q opencv_aruco ||
	fail "OpenCV $version here has no ArUco module. Install libopencv-contrib-dev of the same version, or OpenCV 4.7 or later; see docs/install.md."
