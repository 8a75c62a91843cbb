// Package printout draws markers and calibration boards at true size, as a PDF.
package printout
