// Package export turns a flight folder into files for other tools: a CSV table, an annotated
// video, and MCAP for Foxglove and PlotJuggler. Each streams the flight.
package export
