// Package control is the step function: timestamped inputs in, a setpoint and a state out. Live flight,
// simulation and replay are three sets of inputs to it. It reads no clock, does no I/O, and sees nothing
// but frames, telemetry and the operator's commands.
//
// Each stage is a package beneath this one, with its own state and no knowledge of the stages after it:
//
//	commands ─▶ roster
//	              ▼
//	frames ─▶ estimator ─▶ law ─▶ steering ─▶ setpoint
//	              ├──────▶ aiding ─▶ odometry     ▲
//	              ├──────▶ landing ─▶ target      │
//	              ├──────▶ gimbal ─▶ aim          │
//	vehicle ──────┴─▶ monitor ─▶ machine ─────────┘
package control
