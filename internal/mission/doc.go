// Package mission is what flight may know: the camera, the beacons' ids and weights, the law and the limits.
// Package scenario holds a simulated world apart from it, and package missionfile reads both.
package mission
