package livepage

import (
	"image"
	"net/url"
	"strings"

	"github.com/boombuler/barcode/qr"
)

const (
	// quietZone is the light border that a QR code needs, in modules.
	quietZone = 4
	// maxCodes keeps a computer with many networks from filling its terminal.
	maxCodes = 3
)

// QRCodes draws, for a terminal, those of the addresses that a phone could reach.
func QRCodes(urls []string) string {
	var codes []string
	for _, address := range urls {
		parsed, err := url.Parse(address)
		if err != nil || namesLoopback(parsed.Host) {
			continue
		}
		if code, err := qr.Encode(address, qr.L, qr.Auto); err == nil && len(codes) < maxCodes {
			codes = append(codes, "For a phone that can reach "+parsed.Hostname()+":\n"+inBlocks(code))
		}
	}
	return strings.Join(codes, "")
}

// inBlocks puts two rows of modules in each line, in black on white whatever the terminal's own colours.
func inBlocks(code image.Image) string {
	dark := func(x, y int) int {
		if image.Pt(x, y).In(code.Bounds()) {
			if red, _, _, _ := code.At(x, y).RGBA(); red == 0 {
				return 1
			}
		}
		return 0
	}
	var text strings.Builder
	blocks, area := []rune(" ▀▄█"), code.Bounds().Inset(-quietZone)
	for y := area.Min.Y; y < area.Max.Y; y += 2 {
		text.WriteString("\x1b[30;107m")
		for x := area.Min.X; x < area.Max.X; x++ {
			text.WriteRune(blocks[dark(x, y)+2*dark(x, y+1)])
		}
		text.WriteString("\x1b[0m\n")
	}
	return text.String()
}
