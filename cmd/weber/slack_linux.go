package main

/*
#include <sys/prctl.h>

// While any goroutine runs, Go's monitor thread polls every 20 us, which costs a flight as much as its detector.
// Letting each sleep run over by half a millisecond ends that. A thread inherits the setting when it starts,
// so it must come before Go's runtime does.
__attribute__((constructor)) static void loosen_timers(void) { prctl(PR_SET_TIMERSLACK, 500000UL); }
*/
import "C"
