// Package observe wires up a run's observers: the live page with its pre-flight list, the recorder,
// the service's watchdog and the table of a simulation.
package observe
