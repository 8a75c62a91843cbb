// Package params lists the autopilot parameters that a mission depends on.
// "weber check" compares them with a vehicle's, and "weber sim --sitl" sets them in a simulator.
package params
