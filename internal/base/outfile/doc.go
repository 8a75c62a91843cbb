// Package outfile writes what is made from a flight folder. An output appears whole or not at
// all, and never takes the place of one of the recording's own files.
package outfile
