package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// echoTime is how long further signals count as copies of the first. A wrapper
// such as timeout signals both the process and its group, so one can come twice.
const echoTime = 250 * time.Millisecond

// notifyOfStops returns a channel of the signals that ask csm to stop.
func notifyOfStops() chan os.Signal {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	return signals
}

// watchSignals returns contexts that end at the first signal and at the second. A third ends the process at once.
func watchSignals() (interrupt, abort context.Context) {
	signals := notifyOfStops()
	interrupt, abort = countSignals(signals)
	context.AfterFunc(abort, func() {
		time.Sleep(echoTime)
		signal.Stop(signals)
	})
	return interrupt, abort
}

func countSignals(signals <-chan os.Signal) (first, second context.Context) {
	first, endFirst := context.WithCancel(context.Background())
	second, endSecond := context.WithCancel(context.Background())
	go func() {
		defer endSecond()
		<-signals
		endFirst()
		began := time.Now()
		for range signals {
			if time.Since(began) >= echoTime {
				return
			}
		}
	}()
	return first, second
}
