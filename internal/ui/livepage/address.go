package livepage

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"
	"syscall"
)

// DefaultPort is where the page is served unless the address names another port.
const DefaultPort = "8642"

const (
	loopback = "127.0.0.1"
	minToken = 12
)

// Check refuses an address or a token that Listen could not take, without opening anything.
func (o Options) Check() error {
	if o.Token != "" && len(o.Token) < minToken {
		return fmt.Errorf("the page's token has %d characters, which is easy to guess; use at least %d",
			len(o.Token), minToken)
	}
	_, err := parseAddress(o.Address)
	return err
}

func parseAddress(text string) (string, error) {
	address := strings.TrimSuffix(strings.TrimPrefix(strings.ToLower(strings.TrimSpace(text)), "http://"), "/")
	host, port, err := net.SplitHostPort(address)
	switch {
	case err == nil:
	case strings.Trim(address, "0123456789") == "":
		host, port = loopback, cmp.Or(address, DefaultPort)
	default:
		host, port = strings.Trim(address, "[]"), DefaultPort
	}
	ip, _, _ := strings.Cut(host, "%")
	_, err = strconv.ParseUint(port, 10, 16)
	if err != nil || (strings.ContainsAny(host, ":/ ") && net.ParseIP(ip) == nil) || strings.ContainsAny(host, "[]") {
		return "", fmt.Errorf("%q is no address to serve the page on; write HOST:PORT, "+
			"such as 0.0.0.0:%s for every network", text, DefaultPort)
	}
	return net.JoinHostPort(host, port), nil
}

func (p *Page) bind() error {
	if err := p.options.Check(); err != nil {
		return err
	}
	address, _ := parseAddress(p.options.Address)
	listener, err := net.Listen("tcp", address)
	if err != nil && p.options.Address == "" {
		listener, err = net.Listen("tcp", loopback+":0")
	}
	switch {
	case errors.Is(err, syscall.EADDRINUSE), errors.Is(err, syscall.EACCES):
		return fmt.Errorf("cannot serve the page: %w; name a free port above 1023", err)
	case err != nil:
		return fmt.Errorf("cannot serve the page: %w; name one of this computer's own addresses, "+
			"or 0.0.0.0 for all of them", err)
	}
	p.listener = listener
	p.options.Token = tokenFor(p.address().IP, p.options.Token)
	return nil
}

func tokenFor(ip net.IP, given string) string {
	if given != "" || ip.IsLoopback() {
		return given
	}
	// Sixteen base-32 digits are 80 bits, and can still be typed on a phone.
	return strings.ToLower(rand.Text()[:16])
}

func (p *Page) address() *net.TCPAddr { return p.listener.Addr().(*net.TCPAddr) }

// URLs returns where to open the page, token included: one for each network that it is served on.
func (p *Page) URLs() []string {
	own, _ := net.InterfaceAddrs() // without them, loopback is still named
	return urls(p.address(), own, p.options.Token)
}

func urls(bound *net.TCPAddr, own []net.Addr, token string) []string {
	hosts := []string{bound.IP.String()}
	if bound.IP.IsUnspecified() {
		hosts = nil
		for _, address := range own {
			if network, ok := address.(*net.IPNet); ok && network.IP.To4() != nil && !network.IP.IsLoopback() {
				hosts = append(hosts, network.IP.String())
			}
		}
		hosts = append(hosts, loopback)
	}
	for i, host := range hosts {
		hosts[i] = "http://" + net.JoinHostPort(host, strconv.Itoa(bound.Port)) + "/"
		if token != "" {
			hosts[i] += "?token=" + url.QueryEscape(token)
		}
	}
	return hosts
}
