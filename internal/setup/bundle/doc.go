// Package bundle is the least-squares engine of the lens and mount fits: one camera pose a view,
// and a few parameters that the views share.
package bundle
