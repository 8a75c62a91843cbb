package printout

import (
	"fmt"
	"path/filepath"
	"strings"
)

// File is something to write.
type File struct {
	Path    string
	Content []byte
	// Pages is zero for a picture.
	Pages int
}

// Files draws the sheets in the format that the path's ending names; with no ending that is PDF. A PDF holds
// them all. A picture holds one, so several markers get a file each, with the id added to its name.
func Files(path string, sheets []Sheet, paper Paper) (files []File, err error) {
	ending := filepath.Ext(path)
	format := strings.ToLower(ending)
	switch format {
	case ".pdf", "":
		document, pages, err := PDF(sheets, paper)
		return []File{{path, document, pages}}, err
	case ".png", ".svg":
	default:
		return nil, fmt.Errorf("%s: markers are not written as %s; end the name in .pdf, .png or .svg", path, ending)
	}
	for _, sheet := range sheets {
		file := File{Path: path}
		if len(sheets) > 1 {
			file.Path = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(path, ending), sheet.id, ending)
		}
		if format == ".svg" {
			file.Content = sheet.SVG()
		} else if file.Content, err = sheet.PNG(pngSide); err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}
