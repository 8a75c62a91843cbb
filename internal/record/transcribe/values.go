package transcribe

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/weber/weber/recordings/folder"
)

// StoreVector gives a vector's record.
func StoreVector(v r3.Vec) folder.Vector {
	return folder.Vector{folder.Number(v.X), folder.Number(v.Y), folder.Number(v.Z)}
}

// Vector undoes StoreVector.
func Vector(v folder.Vector) r3.Vec {
	return r3.Vec{X: float64(v[0]), Y: float64(v[1]), Z: float64(v[2])}
}

func storeRotation(q r3.Rotation) folder.Quaternion {
	return folder.Quaternion{folder.Number(q.Real), folder.Number(q.Imag), folder.Number(q.Jmag), folder.Number(q.Kmag)}
}

// Rotation reads a quaternion's record.
func Rotation(q folder.Quaternion) r3.Rotation {
	return r3.Rotation{Real: float64(q[0]), Imag: float64(q[1]), Jmag: float64(q[2]), Kmag: float64(q[3])}
}

// Each converts a list; an empty one becomes nil.
func Each[From, To any](list []From, convert func(From) To) []To {
	if len(list) == 0 {
		return nil
	}
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

func optional[From, To any](item *From, convert func(From) To) *To {
	if item == nil {
		return nil
	}
	converted := convert(*item)
	return &converted
}

func numbers[To, From ~float64](values map[string]From) map[string]To {
	if len(values) == 0 {
		return nil
	}
	converted := make(map[string]To, len(values))
	for name, v := range values {
		converted[name] = To(v)
	}
	return converted
}
