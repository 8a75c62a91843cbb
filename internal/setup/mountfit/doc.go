// Package mountfit measures the camera's rotation on the body and its delay.
//
// The markers alone give the camera's rotation in each frame, however the vehicle moves sideways.
// Over any interval the camera and the body turn alike, so the mount is the rotation, and the delay
// the shift in time, under which the two series of turns agree. Neither needs a first guess.
package mountfit
