// Package align finds when a video begins on the autopilot's clock.
//
// A marker's direction in the camera's frame jerks about as the vehicle tilts, while its direction
// in the world changes smoothly, whether the vehicle or the beacons move. So the right offset is
// the one at which the logged attitude takes the jerks out. A jerk is a third difference over four
// frames, which is blind to steady motion and to steady acceleration.
package align
