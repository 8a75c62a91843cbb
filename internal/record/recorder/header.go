package recorder

import (
	"runtime/debug"

	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

func newHeader(m mission.Mission, o Options) (folder.Header, error) {
	m.Camera.Source = source.Redact(m.Camera.Source) // flights get attached to bug reports
	release := "unknown"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		release = info.Main.Version
	}
	copied := m
	copied.Camera.Calibration = folder.CalibrationFile
	copies := map[string]string{folder.CalibrationFile: string(m.Camera.Lens.ROS())}
	if m.Law.Name == mission.Scripted {
		copied.Law.Script.Path, copies[folder.ScriptFile] = folder.ScriptFile, m.Law.Script.Text
	}
	text, err := missionfile.Marshal(copied)
	copies[folder.MissionFile] = string(text)
	return folder.Header{
		Format: folder.Format, Version: folder.Version, Weber: release, Arithmetic: transcribe.Arithmetic(),
		Started: o.Started, Simulated: o.Simulated, Engage: o.Engage, DryRun: o.DryRun,
		Mission: transcribe.StoreMission(m),
		Copies:  copies,
	}, err
}
