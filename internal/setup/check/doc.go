// Package check runs the pre-flight list on the bench, against the real camera and link, for "weber check".
package check
