// Package outfile writes the files that commands make. An output appears whole or not at all, and
// never takes the place of an input, a log or a part of a recording.
package outfile
