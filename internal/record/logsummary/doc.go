// Package logsummary reads an autopilot's log from end to end, and says what is in it.
package logsummary
