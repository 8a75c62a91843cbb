// Package recordings reads autopilots' logs: MAVLink telemetry logs (.tlog), PX4's ULog (.ulg)
// and ArduPilot's DataFlash (.bin).
//
// A log is streamed, so its length costs no memory. Damaged stretches are skipped and counted,
// and a log that was cut short ends early. The sub-package folder reads weber's own flights.
//
// gomavlib decodes MAVLink. The onboard formats have readers of their own, as no maintained one in Go
// was found; these find each field by name in the log's description of itself.
package recordings
