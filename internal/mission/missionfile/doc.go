// Package missionfile reads, checks and writes mission and scenario files.
// Every refusal names the file, the line and the fix.
package missionfile
