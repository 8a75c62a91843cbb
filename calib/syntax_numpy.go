package calib

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"

	"codeberg.org/sbinet/npyio/npy"
)

const (
	// maxArrayBytes passes over the corner lists and undistortion maps that are saved beside a lens.
	maxArrayBytes = 16 << 10
	maxArrays     = 1000
	saveAsNPZ     = `in Python, save it with numpy.savez("camera.npz", camera_matrix=K, distortion=D)`
)

var numpyTypes = map[string]reflect.Type{
	"f4": reflect.TypeFor[float32](), "f8": reflect.TypeFor[float64](),
	"i4": reflect.TypeFor[int32](), "i8": reflect.TypeFor[int64](),
	"u2": reflect.TypeFor[uint16](), "u4": reflect.TypeFor[uint32](), "b1": reflect.TypeFor[bool](),
}

// parseNPZ reads the small arrays of a NumPy archive. One that cannot be read is a fault only if it is needed.
func parseNPZ(data []byte) (*node, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the .npz archive is damaged (%w); copy or save it again", err)
	}
	if len(archive.File) > maxArrays {
		return nil, fmt.Errorf("the archive holds more than %d arrays; %s", maxArrays, saveAsNPZ)
	}
	root := &node{}
	for _, file := range archive.File {
		if file.UncompressedSize64 > maxArrayBytes {
			continue
		}
		content, err := readEntry(file)
		if err != nil {
			return nil, fmt.Errorf("%s in the .npz archive is damaged (%w); copy or save it again", clip(file.Name),
				err)
		}
		array, err := parseNPY(content)
		if err != nil {
			array = &node{text: "an array that is not plain numbers"}
		}
		root.add(strings.TrimSuffix(file.Name, ".npy"), array)
	}
	return root, nil
}

func readEntry(file *zip.File) ([]byte, error) {
	entry, err := file.Open()
	if err != nil {
		return nil, err
	}
	content, err := io.ReadAll(entry)
	return content, errors.Join(err, entry.Close())
}

// parseNPY reads one array as a flat list in row order.
func parseNPY(data []byte) (array *node, err error) {
	damaged := errors.New("the .npy array is damaged; copy or save it again")
	defer func() {
		if recover() != nil { // npyio slices its header unchecked
			array, err = nil, damaged
		}
	}()
	if len(data) > maxArrayBytes {
		return nil, errors.New("the array is too large for a camera matrix or a distortion; " + saveAsNPZ)
	}
	if len(data) < 12 || data[6] > 1 && binary.LittleEndian.Uint32(data[8:]) > maxArrayBytes {
		return nil, damaged
	}
	reader, err := npy.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, damaged
	}
	descr := reader.Header.Descr
	element, ok := numpyTypes[strings.Trim(descr.Type, `'<>|=`)]
	if !ok {
		return nil, errors.New("the array holds Python objects or text rather than numbers; " + saveAsNPZ)
	}
	count := 1
	for _, side := range descr.Shape {
		if count *= side; side < 0 || side > len(data) || count > len(data) {
			return nil, damaged
		}
	}
	header := bytes.IndexByte(data[10:], '\n') + 11
	if len(data)-header < count*int(element.Size()) {
		return nil, damaged
	}
	values := reflect.New(reflect.SliceOf(element))
	if err := reader.Read(values.Interface()); err != nil {
		return nil, damaged
	}
	array = &node{}
	for i := range count {
		if descr.Fortran && len(descr.Shape) == 2 {
			i = i%descr.Shape[1]*descr.Shape[0] + i/descr.Shape[1]
		}
		value := values.Elem().Index(i)
		if value.CanFloat() {
			value = reflect.ValueOf(value.Float())
		}
		array.add("", &node{text: fmt.Sprint(value)})
	}
	return array, nil
}
