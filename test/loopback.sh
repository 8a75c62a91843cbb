#!/bin/sh
# Runs a command in a network namespace that has only loopback.
# PX4 and ArduCopter SITL listen on every interface, and take commands from anybody.
# Gazebo finds its peers by multicast.
set -eu
flags=--net
[ "$(id -u)" = 0 ] || flags="$flags --map-root-user"
# shellcheck disable=SC2086
if ! unshare $flags true; then
	echo "cannot make a network namespace; allow user namespaces, or run this as root" >&2
	exit 2
fi
# shellcheck disable=SC2086
exec unshare $flags sh -c 'ip link set lo up multicast on && ip route add 224.0.0.0/4 dev lo && exec "$@"' sh "$@"
