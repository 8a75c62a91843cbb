package calib

import (
	"slices"
	"strconv"
	"strings"
)

const maxCameras = 100

// place is a mapping in a file, and the path of keys that leads to it.
type place struct {
	*node
	name string
	// outer are the mappings and lists around it, the nearest first.
	outer []*node
}

// entry is one lens of a file. Only the chosen one is read, so a fault in another does no harm.
type entry struct {
	name    string
	aliases []string
	// read fills in the lens in OpenCV's conventions.
	read func(*reading)
}

// A maker returns the lenses at a place that has its tool's layout, and nil at any other.
type maker func(place) []entry

// makers are asked in turn at every mapping of a file. The last takes the keys that many tools and scripts share.
var makers = []maker{
	unsupported, oak, basalt, gyroflow, matlab, open3D, realSense, zed, viSP, colmap, gazebo, mrcal, camodocal,
	rosCameraInfo, commonKeys,
}

// findEntries appends the lenses at and under a place, in the file's order.
func findEntries(found []entry, at place) []entry {
	if slices.ContainsFunc(at.items, func(item *node) bool { return item.key != "" }) {
		for _, maker := range makers {
			if entries := maker(at); entries != nil {
				return append(found, entries...)
			}
		}
	}
	outer := append([]*node{at.node}, at.outer...)
	for i, item := range at.items {
		if item.items != nil && len(found) <= maxCameras {
			key := item.key
			if key == "" {
				key = strconv.Itoa(i)
			}
			found = findEntries(found, place{item, join(at.name, key), outer})
		}
	}
	return found
}

// only is the entry of a place that holds one lens.
func (p place) only(read func(*reading), aliases ...string) []entry {
	return []entry{{p.name, aliases, read}}
}

func join(outer, inner string) string { return strings.Trim(outer+"/"+inner, "/") }
