package source

import (
	"net/url"
	"strings"
	"testing"
)

// These addresses go to the parser alone.
func TestAPasswordNeverBecomesTheHost(t *testing.T) {
	for text, want := range map[string][2]string{
		"rtsp://me:open@sesame/sesame@192.0.2.7/main":     {"192.0.2.7", "open@sesame/sesame"},
		"rtsp://me:open@sesame/sesame@cam.invalid:554/a":  {"cam.invalid:554", "open@sesame/sesame"},
		"rtsp://me:12/sesame@192.0.2.7:554/main":          {"192.0.2.7:554", "12/sesame"},
		"http://me:open#sesame?@[2001:db8::7]/video":      {"[2001:db8::7]", "open#sesame?"},
		"rtsp://me:open@sesame@cam.invalid/main":          {"cam.invalid", "open@sesame"},
		"rtsp://me:open%40sesame%2F@cam.invalid/main":     {"cam.invalid", "open@sesame/"},
		"http://me:sesame@192.0.2.7/still@2x.jpg":         {"192.0.2.7", "sesame"},
		"http://192.0.2.7:8080/still@2x.jpg":              {"192.0.2.7:8080", ""},
		"http://cam.invalid/still@2x.jpg":                 {"cam.invalid", ""},
		"rtsp://me:open@sesame/sesame@cam.invalid/main":   {},
		"rtsp://me:open@sesame:1/sesame@cam.invalid/main": {},
		"rtsp://me:12/sesame@cam.invalid/main":            {},
	} {
		spec, err := Parse(text)
		shown := Redact(text) + Redact("rtspsrc location="+text+" ! decodebin") + spec.String()
		var got [2]string
		if err != nil {
			shown += err.Error()
		} else if u, err := url.Parse(spec.Target); err == nil {
			got[0] = u.Host
			got[1], _ = u.User.Password()
		}
		if got != want || strings.Contains(shown, "sesame") {
			t.Errorf("%s: host and password %q, want %q; shown as %s", text, got, want, shown)
		}
	}
}

func FuzzPassword(f *testing.F) {
	f.Add("p@ss/word")
	f.Fuzz(func(t *testing.T, password string) {
		spec, err := parseURL("rtsp", "me:"+password+"@192.0.2.7/main")
		if u, _ := url.Parse(spec.Target); err == nil && u.Host != "192.0.2.7" {
			t.Fatalf("the password %q makes the host %q", password, u.Host)
		}
	})
}
