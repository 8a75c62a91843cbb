package stage

import (
	"testing"
	"time"
)

func TestALastingConditionIsRepeatedOnlyNowAndThen(t *testing.T) {
	var log Log
	var said int
	for ; log.Now < 65*time.Second; log.Now += time.Second {
		log.Warn("key", "at %v", log.Now)
		said += len(log.Drain())
	}
	if said != 3 {
		t.Errorf("a minute's condition was reported %d times", said)
	}
}
