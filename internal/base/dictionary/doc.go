// Package dictionary names OpenCV's predefined ArUco and AprilTag dictionaries, without needing OpenCV.
package dictionary
