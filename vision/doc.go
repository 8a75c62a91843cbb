// Package vision reads frames, finds and tracks square markers and calibration boards in them, and writes video.
//
// It is the only public package that needs cgo and OpenCV (4.5 or later, with its ArUco module).
// Images are *image.Gray. Pixels follow OpenCV's convention: x right, y down, and the centre of the
// top-left pixel at (0, 0).
//
// The marker detector is weber's own, since OpenCV's is too slow for a Raspberry Pi and reports markers
// in plain texture. OpenCV supplies the dictionaries, the boards and the codecs.
package vision
