package folder

import "time"

// Format names the kind of folder, and Version is the newest layout that this release knows.
const (
	Format  = "weber-flight"
	Version = 1
)

// The files of a flight folder.
const (
	HeaderFile      = "flight.json"
	StepsFile       = "steps.jsonl"
	VideoFile       = "video.mkv"
	WindowsFile     = "windows.mkv"
	FramesFile      = "frames.csv"
	WireFile        = "flight.tlog"
	MissionFile     = "mission.yaml"
	CalibrationFile = "camera.yaml"
	// ScriptFile is there only if a user's law was flown.
	ScriptFile = "law.star"
)

// Header describes a flight. It is the content of HeaderFile, and also the first line of
// StepsFile, so that either file may be lost.
type Header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Weber is the release that flew.
	Weber string `json:"weber"`
	// Arithmetic names the processor's way of rounding. Replay is exact where it is the same.
	Arithmetic string `json:"arithmetic"`
	// Started is the wall clock at host time zero. Nothing is ordered by it.
	Started   time.Time `json:"started"`
	Simulated bool      `json:"simulated"`
	Engage    bool      `json:"engage"`
	DryRun    bool      `json:"dry_run"`
	Mission   Mission   `json:"mission"`
	// Copies holds MissionFile, CalibrationFile and any ScriptFile as they were written, which tells an edit from a cut.
	Copies map[string]string `json:"copies"`
}

// Mission is the mission in force, with every default filled in and the lens sized for the frames.
type Mission struct {
	Path         string            `json:"path"`
	Name         string            `json:"name"`
	Camera       Camera            `json:"camera,omitzero"`
	Dictionary   string            `json:"dictionary"`
	MarkerSize   Number            `json:"marker_size"`
	Beacons      []MissionBeacon   `json:"beacons"`
	Law          string            `json:"law"`
	Gains        map[string]Number `json:"gains"`
	Geometry     string            `json:"geometry"`
	Ground       string            `json:"ground,omitempty"`
	Height       Number            `json:"height"`
	AboveBeacons bool              `json:"above_beacons,omitempty"`
	VisionAiding bool              `json:"vision_aiding"`
	VelocityLag  time.Duration     `json:"velocity_lag_ns"`
	TiltLag      time.Duration     `json:"tilt_lag_ns"`
	Limits       Limits            `json:"limits"`
	Failsafe     string            `json:"failsafe"`
	Endpoint     string            `json:"endpoint"`
	System       int               `json:"system"`
	// SigningKey is the key's path. The key itself is never recorded.
	SigningKey      string `json:"signing_key"`
	Recording       bool   `json:"recording"`
	RecordingFolder string `json:"recording_folder"`
	ReserveBytes    int64  `json:"reserve_bytes"`
	// Lean is true if most frames are only in WindowsFile.
	Lean bool `json:"lean,omitempty"`
	// MarkerBorder is in cells; zero is one. MarkerInverted is true of markers that are white on black.
	MarkerBorder   int  `json:"marker_border,omitempty"`
	MarkerInverted bool `json:"marker_inverted,omitempty"`
	// Cameras lists those of a mission that has several. Camera is then zero.
	Cameras []Camera `json:"cameras,omitempty"`
	// Warnings are what was found doubtful when the mission was read.
	Warnings []string `json:"warnings,omitempty"`
	// LawOnBearings is true if the law read the measured bearings, and not the estimator's beacons.
	LawOnBearings bool `json:"law_on_bearings,omitempty"`
	// Scale and Layer are the law's, where the mission gave them.
	Scale Number  `json:"scale,omitempty"`
	Layer *Number `json:"layer,omitempty"`
	// Script is a user's law, for which Law is "scripted".
	Script Script `json:"script,omitzero"`
	// BeaconOptions parallels Beacons, or is empty if none has any.
	BeaconOptions []BeaconOptions `json:"beacon_options,omitempty"`
	Adjustable    Adjustable      `json:"adjustable,omitzero"`
	// LandingTarget is true if the point was reported to the autopilot's precision landing.
	LandingTarget bool `json:"landing_target,omitempty"`
}

// Script is a user's law: the file that it came from, and its whole text.
type Script struct {
	Path        string `json:"path"`
	Text        string `json:"text"`
	Accelerates bool   `json:"accelerates"`
}

// MissionBeacon is one term of the weighted sum.
type MissionBeacon struct {
	ID     int    `json:"id"`
	Weight Number `json:"weight"`
}

// Camera is the image source, its lens and its mount.
type Camera struct {
	Source       string        `json:"source"`
	Calibration  string        `json:"calibration"`
	Width        int           `json:"width"`
	Height       int           `json:"height"`
	FPS          Number        `json:"fps"`
	Delay        time.Duration `json:"delay_ns"`
	Lens         Lens          `json:"lens"`
	CameraToBody Quaternion    `json:"camera_to_body"`
	// OffsetFRD is the lens's place on the body: forward, right and down.
	OffsetFRD Vector `json:"offset_frd"`
	// Name is empty unless the mission lists its cameras.
	Name   string `json:"name,omitempty"`
	Gimbal Gimbal `json:"gimbal,omitzero"`
}

// Lens is a calibration, with the model under its ROS name.
type Lens struct {
	Model      string   `json:"model"`
	Width      int      `json:"width"`
	Height     int      `json:"height"`
	Fx         Number   `json:"fx"`
	Fy         Number   `json:"fy"`
	Cx         Number   `json:"cx"`
	Cy         Number   `json:"cy"`
	Distortion []Number `json:"distortion"`
}

// Limits are the mission's limits, in metres and seconds.
type Limits struct {
	Speed        Number `json:"speed"`
	Acceleration Number `json:"acceleration"`
	Climb        Number `json:"climb"`
	Floor        Number `json:"floor"`
	Ceiling      Number `json:"ceiling"`
	Distance     Number `json:"distance"`
	KeepOut      Number `json:"keep_out"`
}
