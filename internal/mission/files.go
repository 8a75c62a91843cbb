package mission

// Files returns the paths of all that the mission is made of, which no output may replace. Some may be empty.
func (m Mission) Files() []string {
	return []string{m.Path, m.Camera.Calibration, m.Camera.Source, m.Law.Script.Path, m.Link.SigningKey}
}
