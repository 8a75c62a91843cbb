// Package sitl flies a scenario on a running PX4 or ArduCopter software-in-the-loop simulator.
//
// It plays everything around weber: the safety pilot, who arms, flies to the start on the sticks,
// flips the mode switch and lands; the camera, rendered from the simulator's true pose; and the judge.
// weber itself is a [Companion], which gets frames and ordinary telemetry, and never the truth.
//
// All times are on the simulator's own clock, so it may stall, drift or run faster than real time.
package sitl
