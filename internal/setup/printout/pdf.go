package printout

import (
	"bytes"
	"fmt"
	"strconv"

	"codeberg.org/go-pdf/fpdf"
)

const (
	maxPages = 1000
	// cutMark is the length of the marks beside a tile's edges, with the gap before them.
	cutMark     = 5
	rulerLength = 100
)

// PDF returns the sheets as one document, and its number of pages.
func PDF(sheets []Sheet, paper Paper) (document []byte, pages int, err error) {
	for _, sheet := range sheets {
		pages += sheet.Pages(paper)
	}
	if pages > maxPages {
		return nil, 0, fmt.Errorf("that is %d pages, and the limit is %d; sizes are in metres, so 0.2 is 20 cm", pages, maxPages)
	}
	pdf := fpdf.New("P", "mm", "A4", "")
	pdf.SetTitle("weber: print at 100%", false)
	pdf.SetAutoPageBreak(false, 0)
	pdf.SetLineWidth(0.15)
	for _, sheet := range sheets {
		l := sheet.layout(paper)
		for page := range l.pages() {
			sheet.drawPage(pdf, l, page%l.columns, page/l.columns)
		}
	}
	var out bytes.Buffer
	err = pdf.Output(&out)
	return out.Bytes(), pages, err
}

func (s Sheet) drawPage(pdf *fpdf.Fpdf, l layout, column, row int) {
	pdf.AddPageFormat("P", fpdf.SizeType{Wd: l.paper.Width, Ht: l.paper.Height})
	part, x, y := s.tile(l, column, row)
	// One path for all the boxes, so that no hairline shows between them.
	drawn := false
	for _, b := range s.black {
		left, top := max(b.x, part.x-1), max(b.y, part.y-1)
		right, bottom := min(b.x+b.w, part.x+part.w+overlap), min(b.y+b.h, part.y+part.h+overlap)
		if left >= right || top >= bottom {
			continue
		}
		left, right, top, bottom = left-part.x+x, right-part.x+x, top-part.y+y, bottom-part.y+y
		pdf.MoveTo(left, top)
		pdf.LineTo(right, top)
		pdf.LineTo(right, bottom)
		pdf.LineTo(left, bottom)
		pdf.ClosePath()
		drawn = true
	}
	if drawn {
		pdf.DrawPath("F")
	}
	label, note := s.label, s.note
	if l.pages() > 1 {
		label += fmt.Sprintf("   row %d of %d, column %d of %d", row+1, l.rows, column+1, l.columns)
		note = "Cut the top and left edges at the marks, and lay them on the marks of the tiles before. Trim the outer edges last."
		drawCutMarks(pdf, box{x, y, part.w, part.h})
	}
	drawFooter(pdf, l.paper.Height-footer, label, note)
}

// drawCutMarks points at each edge of a tile from both ends, clear of the pattern.
func drawCutMarks(pdf *fpdf.Fpdf, tile box) {
	for _, x := range []float64{tile.x, tile.x + tile.w} {
		pdf.Line(x, tile.y-cutMark, x, tile.y-1.5)
		pdf.Line(x, tile.y+tile.h+overlap+0.5, x, tile.y+tile.h+overlap+cutMark-1)
	}
	for _, y := range []float64{tile.y, tile.y + tile.h} {
		pdf.Line(tile.x-cutMark, y, tile.x-1.5, y)
		pdf.Line(tile.x+tile.w+overlap+0.5, y, tile.x+tile.w+overlap+cutMark-1, y)
	}
}

func drawFooter(pdf *fpdf.Fpdf, top float64, label, note string) {
	pdf.SetFont("Helvetica", "B", 9)
	pdf.Text(margin, top+4, label)
	pdf.SetFont("Helvetica", "", 7)
	pdf.Text(margin, top+7.5, note)
	base := top + 10
	pdf.Line(margin, base, margin+rulerLength, base)
	for mm := 0; mm <= rulerLength; mm += 5 {
		x := float64(margin + mm)
		if pdf.Line(x, base, x, base+1.5); mm%10 == 0 {
			pdf.Line(x, base, x, base+2.5)
			pdf.Text(x-pdf.GetStringWidth(strconv.Itoa(mm))/2, base+5.2, strconv.Itoa(mm))
		}
	}
	pdf.Text(margin+rulerLength+5, base+2.5, fmt.Sprintf("Print at 100%% (actual size): this ruler must measure %d mm.", rulerLength))
}
