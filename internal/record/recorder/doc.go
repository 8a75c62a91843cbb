// Package recorder writes a flight folder, as package folder defines it, without ever holding up
// the flight. Each file has its own bounded queue and goroutine. What a queue cannot take, or
// the disk cannot hold, is dropped and counted, and recording goes on as soon as it can.
package recorder
