// Package ffmpeg decodes a video file with FFmpeg's libraries, which OpenCV is built on too.
//
// OpenCV's own capture does not tell whether a file has timestamps or is damaged, keeps the first frame's size
// when the size changes, and decodes a frame of any size before that size can be checked.
package ffmpeg
