// Package wire turns bytes into MAVLink frames and messages into bytes.
//
// It adds to gomavlib what a control loop and a log reader need: frames keep the bytes that
// crossed the link, a damaged stream is picked up again at the next sound frame, and nothing
// blocks or reads a clock. Messages are those of gomavlib's ardupilotmega dialect, whose
// types are aliases of the common dialect's wherever the two overlap.
//
// gomavlib's Node is not used: it drops the newest setpoints when its queue is full, and shows neither
// arrival times nor sent frames.
package wire
