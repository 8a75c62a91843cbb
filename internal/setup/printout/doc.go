// Package printout draws markers and calibration boards at true size, as PDF, PNG or SVG.
package printout
