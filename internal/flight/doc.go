// Package flight joins the autopilot's session, the step function and the observers into one loop.
// It starts no goroutine and needs no OpenCV: the simulator steps it on simulated time, and
// package live on the real clock.
package flight
