// Package detect builds a mission's detector. It is the one place where vision's markers become
// the sightings that the step function takes, for live flight, simulation and replay alike.
package detect
