// Package transcribe converts between the running program's structs and the records of a flight
// folder, in both directions and without loss. The structs may change; the records may only grow.
// A field added to a struct needs a key in package folder and a line here, whose reading must
// give older recordings, which lack the key, the behaviour that they were flown with.
package transcribe
