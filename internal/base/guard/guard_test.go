package guard

import (
	"strings"
	"testing"
)

func fail() {
	defer Recover("a test")
	panic("planted fault")
}

func TestAPanicGoesToTheWatcherWithItsTrace(t *testing.T) {
	panics, release := Watch()
	fail()
	fail()
	for _, err := range []error{<-panics, release()} {
		if err == nil || !strings.Contains(err.Error(), "a test: planted fault") || !strings.Contains(err.Error(), "guard.fail") {
			t.Errorf("the error is %v", err)
		}
	}
}

func TestAPanicThatNobodyWatchesGoesOn(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "planted fault" {
			t.Errorf("recovered %v", cause)
		}
	}()
	fail()
}
