// Package control is the flight loop as a deterministic step function: timestamped inputs in, a
// setpoint and a state out. Live flight, simulation and replay are three sets of inputs to it.
// It reads no clock, does no I/O, and sees nothing but frames and telemetry.
package control
