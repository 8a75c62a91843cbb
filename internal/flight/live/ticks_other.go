//go:build !linux

package live

func kernelTicker(func()) (_ Ticker, ok bool) { return Ticker{}, false }
