// Package plan works out, from a rough layout of the beacons, where the vehicle will hold and
// at which heights its camera can read every marker.
package plan
