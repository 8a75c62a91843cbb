package rosbag

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/klauspost/compress/zstd"
)

// Message is one message, still encoded.
type Message struct {
	Topic Topic
	// logged is when the recorder received it.
	logged time.Duration
	data   []byte
}

// Reader reads some of a bag's topics, in the order of their recording.
type Reader struct {
	// Damaged counts the chunks and messages that were skipped, and CutShort is true if a file ended early.
	Damaged  int
	CutShort bool

	topics  []Topic
	files   []string
	current *records
	// unzip expands the messages of a bag that was recorded with --compression-mode message.
	unzip *zstd.Decoder
}

// Read starts to read the topics.
func (b *Bag) Read(topics ...Topic) *Reader { return &Reader{topics: topics, files: b.files} }

// Next returns a message that lasts until the next call, or io.EOF after the last.
func (r *Reader) Next() (Message, error) {
	for r.current != nil || len(r.files) > 0 {
		if r.current == nil {
			var err error
			if r.current, err = openRecords(r.files[0], false); err != nil {
				return Message{}, err
			}
			r.files = r.files[1:]
		}
		stored, err := r.current.next()
		if err != nil {
			r.CutShort = r.CutShort || errors.Is(err, errDamaged)
			r.Damaged += r.current.badChunks
			r.current.close()
			r.current = nil
			continue
		}
		i := slices.IndexFunc(r.topics, r.current.topics[stored.ChannelID].same)
		if i < 0 {
			continue
		}
		if data, err := r.expand(stored.Data); err == nil {
			return Message{r.topics[i], time.Duration(stored.LogTime), data}, nil
		}
		r.Damaged++
	}
	return Message{}, io.EOF
}

func (r *Reader) expand(data []byte) (_ []byte, err error) {
	if !bytes.HasPrefix(data, zstdMagic) {
		return data, nil
	}
	if r.unzip == nil {
		if r.unzip, err = newUnzip(nil); err != nil {
			return nil, err
		}
	}
	return r.unzip.DecodeAll(data, nil)
}

// Close frees the reader.
func (r *Reader) Close() error {
	if r.current != nil {
		r.current.close()
	}
	if r.unzip != nil {
		r.unzip.Close()
	}
	r.current, r.unzip, r.files = nil, nil, nil
	return nil
}

// First returns a topic's first message, or io.EOF if none can be read.
func (b *Bag) First(topic Topic) (Message, error) {
	r := b.Read(topic)
	message, err := r.Next()
	return message, errors.Join(err, r.Close())
}

// Start returns the stamp of a topic's first message.
func (b *Bag) Start(topic Topic) (time.Duration, error) {
	message, err := b.First(topic)
	if errors.Is(err, io.EOF) {
		err = fmt.Errorf("%s: no message on %s can be read; copy the bag again", b.Path, topic.Name)
	}
	return message.Stamp(), err
}

// SharedStart returns the first picture's stamp, if the pictures and the attitudes both come from bags,
// and so share ROS's clock. Otherwise it returns nil.
func SharedStart(video, log string) (*time.Duration, error) {
	if !Is(video) || !Is(log) {
		return nil, nil
	}
	bag, err := Open(video)
	if err != nil {
		return nil, err
	}
	topic, err := bag.Pictures()
	if err != nil {
		return nil, err
	}
	start, err := bag.Start(topic)
	return &start, err
}
