// Package flightmode names the autopilots' flight modes, so that a live link and a log agree on them.
package flightmode
