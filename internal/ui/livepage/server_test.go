package livepage

import (
	"net"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/boombuler/barcode/qr"
)

func TestTokenGuardsEveryPath(t *testing.T) {
	const token = "open sesame; é&="
	p := listen(t, Options{Token: token})
	response, _ := fetch(t, "GET", p.URLs()[0], nil)
	if response.StatusCode != http.StatusOK || len(response.Cookies()) != 1 {
		t.Fatalf("the printed address gave %s and cookies %v", response.Status, response.Cookies())
	}
	cookie := response.Cookies()[0]
	for _, path := range []string{"/", "/main.js", "/state", "/view"} {
		for _, query := range []string{"", "?token=", "?token=open"} {
			wrong := func(r *http.Request) { r.AddCookie(&http.Cookie{Name: cookie.Name, Value: "open"}) }
			response, _ := fetch(t, "GET", p.base()+path+query, wrong)
			if response.StatusCode != http.StatusUnauthorized {
				t.Errorf("%s%s gave %s", path, query, response.Status)
			}
		}
		response, _ := fetch(t, "GET", p.base()+path, func(r *http.Request) { r.AddCookie(cookie) })
		if response.StatusCode >= 300 {
			t.Errorf("%s with the cookie gave %s", path, response.Status)
		}
	}
}

func TestATokenMayBePastedAsItIs(t *testing.T) {
	p := listen(t, Options{Token: "a+b&c%zz%41 é="})
	for query, want := range map[string]int{"a+b&c%zz%41%20%C3%A9=": 200, "a+b": 401, "a+b&c%zzA%20%C3%A9=": 401} {
		if response, _ := fetch(t, "GET", p.base()+"/state?token="+query, nil); response.StatusCode != want {
			t.Errorf("%s gave %s", query, response.Status)
		}
	}
}

func TestQRCodesAreForOtherDevicesAndKeepEveryModule(t *testing.T) {
	const address = "http://192.0.2.7:8642/?token=k3v7q2mdx5tb6wnh"
	text := QRCodes([]string{address, "http://127.0.0.1:8642/"})
	code, err := qr.Encode(address, qr.L, qr.Auto)
	lines := strings.Split(strings.ReplaceAll(strings.TrimSpace(text), "\x1b[30;107m", ""), "\n")[1:]
	if err != nil || len(lines) != (code.Bounds().Dy()+2*quietZone+1)/2 {
		t.Fatalf("%v, or not one code:\n%s", err, text)
	}
	for y := range code.Bounds().Dy() {
		row, inked := []rune(lines[(y+quietZone)/2])[quietZone:], []string{"▀█", "▄█"}[y%2]
		for x := range code.Bounds().Dx() {
			if red, _, _, _ := code.At(x, y).RGBA(); strings.ContainsRune(inked, row[x]) != (red == 0) {
				t.Fatalf("module %d, %d is wrong:\n%s", x, y, text)
			}
		}
	}
}

func TestPageIsReadOnlyAndKeepsToLoopback(t *testing.T) {
	p := listen(t, Options{})
	for _, method := range []string{"POST", "PUT", "DELETE"} {
		if response, _ := fetch(t, method, p.base()+"/state", nil); response.StatusCode != http.StatusMethodNotAllowed {
			t.Errorf("%s gave %s", method, response.Status)
		}
	}
	for host, want := range map[string]int{"localhost:9000": 200, "[::1]:9000": 200, "127.0.0.1": 200, "drone.example": 403} {
		response, _ := fetch(t, "GET", p.base()+"/state", func(r *http.Request) { r.Host = host })
		if response.StatusCode != want {
			t.Errorf("under the name %s: %s, want %d", host, response.Status, want)
		}
	}
}

func TestAddressesBeyondLoopbackGetAToken(t *testing.T) {
	for ip, needed := range map[string]bool{"127.0.0.1": false, "::1": false, "0.0.0.0": true, "::": true, "192.0.2.7": true} {
		a, b := tokenFor(net.ParseIP(ip), ""), tokenFor(net.ParseIP(ip), "")
		if needed != (len(a) >= minToken) || needed == (a == b) {
			t.Errorf("%s has tokens %q and %q", ip, a, b)
		}
	}
	own := []net.Addr{&net.IPNet{IP: net.IPv4(127, 0, 0, 1)}, &net.IPNet{IP: net.ParseIP("192.0.2.7")}, &net.IPNet{IP: net.ParseIP("fe80::1")}}
	want := []string{"http://192.0.2.7:80/?token=abc", "http://127.0.0.1:80/?token=abc"}
	if got := urls(&net.TCPAddr{IP: net.IPv6unspecified, Port: 80}, own, "abc"); !slices.Equal(got, want) {
		t.Errorf("urls = %q", got)
	}
	if err := (Options{Token: "1234"}).Check(); err == nil {
		t.Error("a short token was taken")
	}
}

var addresses = map[string]string{
	"": "127.0.0.1:8642", "9000": "127.0.0.1:9000", ":9000": ":9000", "0.0.0.0": "0.0.0.0:8642", "::1": "[::1]:8642",
	"[::]:80": "[::]:80", "HTTP://Pi.local:81/": "pi.local:81", "99999": "", "pi:web": "", "a:b:c": "", "https://pi": "",
}

func TestParseAddress(t *testing.T) {
	for text, want := range addresses {
		if got, err := parseAddress(text); got != want || (err != nil) != (want == "") {
			t.Errorf("%q gave %q, %v; want %q", text, got, err, want)
		}
	}
}

func FuzzParseAddress(f *testing.F) {
	for text := range addresses {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if address, err := parseAddress(text); err == nil {
			if _, _, err := net.SplitHostPort(address); err != nil {
				t.Fatalf("%q gave %q: %v", text, address, err)
			}
		}
	})
}

func TestBusyPortIsNamed(t *testing.T) {
	p := listen(t, Options{})
	_, err := Listen(Options{Address: p.address().String()})
	if err == nil || !strings.Contains(err.Error(), "name a free port") {
		t.Errorf("got %v", err)
	}
}
