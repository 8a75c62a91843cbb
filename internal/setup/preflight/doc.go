// Package preflight keeps the pre-flight list: what has been seen of the camera, the beacons
// and the autopilot, each judged and given its fix. "weber check" prints the list, and the
// live page shows it during a flight. The package needs no OpenCV and reads no clock.
package preflight
