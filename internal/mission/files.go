package mission

// Files returns the paths of all that the mission is made of, which no output may replace. Some may be empty.
func (m Mission) Files() []string {
	files := []string{m.Path, m.Law.Script.Path, m.Link.SigningKey}
	for _, c := range m.Cameras() {
		files = append(files, c.Calibration, c.Source)
	}
	return files
}
