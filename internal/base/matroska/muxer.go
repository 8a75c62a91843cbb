package matroska

import (
	"encoding/binary"
	"slices"
	"time"
)

// maxCues bounds the index, which grows sparser instead of longer.
const maxCues = 4096

// Muxer lays out a video. It does no I/O: the caller writes Header at the start of the file,
// appends each Cluster and tells Added of it, and ends with Index and the Header once more.
type Muxer struct {
	Width, Height int
	// Interval is the usual time between frames.
	Interval time.Duration

	clusters int64 // bytes of them so far
	last     time.Duration
	cues     []cue
	cueGap   time.Duration
	index    int64 // its length, once it has been made
}

type cue struct {
	at     time.Duration
	offset int64 // from the first cluster
}

// Header describes the video so far. Its length never changes.
func (m *Muxer) Header() []byte {
	head := m.headLength()
	size := uint64(unknownSize)
	seek := element(idVoid, make([]byte, len(seekHead(0))-len(element(idVoid))))
	if m.index > 0 {
		size, seek = uint64(head+m.clusters+m.index), seekHead(head+m.clusters)
	}
	ebml := element(idEBML, text(idDocType, "matroska"), integer(idDocTypeVersion, 2), integer(idDocTypeReadVersion, 2))
	return slices.Concat(ebml, start(idSegment, size), seek, m.description())
}

// headLength is the distance from the start of the segment's content to the first cluster.
func (m *Muxer) headLength() int64 { return int64(len(seekHead(0)) + len(m.description())) }

func seekHead(index int64) []byte {
	target := element(idSeekID, binary.BigEndian.AppendUint32(nil, idCues))
	return element(idSeekHead, element(idSeek, target, integer(idSeekPosition, index)))
}

func (m *Muxer) description() []byte {
	info := element(idInfo,
		integer(idTimestampScale, int64(time.Millisecond)),
		float(idDuration, float64(m.last+m.Interval)/float64(time.Millisecond)),
		text(idMuxingApp, "weber"), text(idWritingApp, "weber"))
	track := element(idTrackEntry,
		integer(idTrackNumber, 1), integer(idTrackUID, 1), integer(idTrackType, 1), integer(idFlagLacing, 0),
		integer(idDefaultDuration, int64(m.Interval)), text(idCodecID, "V_MJPEG"),
		element(idVideo, integer(idPixelWidth, int64(m.Width)), integer(idPixelHeight, int64(m.Height))))
	return slices.Concat(info, element(idTracks, track))
}

// Cluster wraps a JPEG that is shown at a time which the file keeps to the millisecond.
func Cluster(at time.Duration, jpeg []byte) []byte {
	keyFrameOfTrackOne := []byte{0x81, 0, 0, 0x80}
	return element(idCluster, integer(idTimestamp, at.Milliseconds()),
		start(idSimpleBlock, uint64(len(keyFrameOfTrackOne)+len(jpeg))), keyFrameOfTrackOne, jpeg)
}

// Added notes that a cluster of this size has been appended.
func (m *Muxer) Added(at time.Duration, size int) {
	m.cueGap = max(m.cueGap, time.Second)
	if len(m.cues) == maxCues {
		for i := range maxCues / 2 {
			m.cues[i] = m.cues[2*i]
		}
		m.cues, m.cueGap = m.cues[:maxCues/2], 2*m.cueGap
	}
	if len(m.cues) == 0 || at-m.cues[len(m.cues)-1].at >= m.cueGap {
		m.cues = append(m.cues, cue{at, m.clusters})
	}
	m.clusters += int64(size)
	m.last = at
}

// Index gives the table that lets players seek at once. From now on Header points to it.
func (m *Muxer) Index() []byte {
	var points [][]byte
	head := m.headLength()
	for _, c := range m.cues {
		place := element(idCueTrackPositions, integer(idCueTrack, 1), integer(idCueClusterPosition, head+c.offset))
		points = append(points, element(idCuePoint, integer(idCueTime, c.at.Milliseconds()), place))
	}
	index := element(idCues, points...)
	m.index = int64(len(index))
	return index
}
