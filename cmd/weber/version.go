package main

import (
	"fmt"
	"runtime"

	"github.com/weber/weber/internal/base/release"
	"github.com/weber/weber/vision"
)

// version is set by the Makefile.
var version string

func init() { release.Given = version }

// fullVersion names this build and what it stands on.
func fullVersion() string {
	name := release.Name()
	return fmt.Sprintf("%s (OpenCV %s, %s, %s/%s)", name, vision.OpenCVVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
