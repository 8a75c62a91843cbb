package matroska

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// Element ids, from RFC 8794 (EBML) and RFC 9559 (Matroska).
const (
	idEBML               = 0x1A45DFA3
	idDocType            = 0x4282
	idDocTypeVersion     = 0x4287
	idDocTypeReadVersion = 0x4285
	idVoid               = 0xEC
	idSegment            = 0x18538067
	idSeekHead           = 0x114D9B74
	idSeek               = 0x4DBB
	idSeekID             = 0x53AB
	idSeekPosition       = 0x53AC
	idInfo               = 0x1549A966
	idTimestampScale     = 0x2AD7B1
	idDuration           = 0x4489
	idMuxingApp          = 0x4D80
	idWritingApp         = 0x5741
	idTracks             = 0x1654AE6B
	idTrackEntry         = 0xAE
	idTrackNumber        = 0xD7
	idTrackUID           = 0x73C5
	idTrackType          = 0x83
	idFlagLacing         = 0x9C
	idDefaultDuration    = 0x23E383
	idCodecID            = 0x86
	idVideo              = 0xE0
	idPixelWidth         = 0xB0
	idPixelHeight        = 0xBA
	idCluster            = 0x1F43B675
	idTimestamp          = 0xE7
	idSimpleBlock        = 0xA3
	idCues               = 0x1C53BB6B
	idCuePoint           = 0xBB
	idCueTime            = 0xB3
	idCueTrackPositions  = 0xB7
	idCueTrack           = 0xF7
	idCueClusterPosition = 0xF1
)

// unknownSize marks an element that runs to the end of the file.
const unknownSize = 1<<56 - 1

// start gives an element's id and size. Sizes and integers always take eight bytes,
// so that a header written again with other values keeps its length.
func start(id uint32, size uint64) []byte {
	name := binary.BigEndian.AppendUint32(nil, id)[bits.LeadingZeros32(id)/8:]
	return binary.BigEndian.AppendUint64(name, 1<<56|size)
}

func element(id uint32, content ...[]byte) []byte {
	size := 0
	for _, part := range content {
		size += len(part)
	}
	return slices.Concat(append([][]byte{start(id, uint64(size))}, content...)...)
}

func integer(id uint32, v int64) []byte {
	return element(id, binary.BigEndian.AppendUint64(nil, uint64(v)))
}

func float(id uint32, v float64) []byte {
	return element(id, binary.BigEndian.AppendUint64(nil, math.Float64bits(v)))
}

func text(id uint32, s string) []byte { return element(id, []byte(s)) }
