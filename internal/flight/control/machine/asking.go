package machine

// Asking reports whether the operator's request to engage still stands.
func (m *Machine) Asking() bool { return m.request.stands }
