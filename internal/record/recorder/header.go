package recorder

import (
	"github.com/weber/weber/internal/base/release"
	"github.com/weber/weber/internal/base/source"
	"github.com/weber/weber/internal/mission"
	"github.com/weber/weber/internal/mission/missionfile"
	"github.com/weber/weber/internal/record/transcribe"
	"github.com/weber/weber/recordings/folder"
)

func newHeader(m mission.Mission, o Options) (folder.Header, error) {
	// Flights get attached to bug reports.
	m = m.EachCamera(func(_ int, c *mission.Camera) { c.Source = source.Redact(c.Source) })
	copies := map[string]string{}
	copied := m.EachCamera(func(i int, c *mission.Camera) {
		c.Calibration = folder.FileOf(i, folder.CalibrationFile)
		copies[c.Calibration] = string(c.Lens.ROS())
	})
	if m.Law.Name == mission.Scripted {
		copied.Law.Script.Path, copies[folder.ScriptFile] = folder.ScriptFile, m.Law.Script.Text
	}
	text, err := missionfile.Marshal(copied)
	copies[folder.MissionFile] = string(text)
	return folder.Header{
		Format: folder.Format, Version: folder.Version, Weber: release.Name(), Arithmetic: transcribe.Arithmetic(),
		Started: o.Started, Simulated: o.Simulated, Engage: o.Engage, DryRun: o.DryRun,
		Mission: transcribe.StoreMission(m),
		Copies:  copies,
	}, err
}
