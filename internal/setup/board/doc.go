// Package board describes chessboard and ChArUco calibration boards, and finds their corners in pictures.
package board
