package source

import (
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
)

// ImageExtensions are the endings of the image files that are read.
var ImageExtensions = []string{".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff", ".webp", ".pgm", ".ppm"}

// IsImageName reports whether a name has one of them, in any case.
func IsImageName(name string) bool {
	return slices.Contains(ImageExtensions, strings.ToLower(filepath.Ext(name)))
}

// IsFrame reports whether a folder's entry is one of its frames.
// Hidden names include the "._" companions that macOS leaves on memory cards.
func IsFrame(entry fs.DirEntry) bool {
	return !entry.IsDir() && IsImageName(entry.Name()) && !strings.HasPrefix(entry.Name(), ".")
}
