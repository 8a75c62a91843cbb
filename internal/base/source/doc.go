// Package source reads the spellings of a camera source, and turns the ones that GStreamer
// serves into pipelines. It opens nothing, so that a mission can be checked without OpenCV.
package source
