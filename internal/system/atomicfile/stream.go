package atomicfile

import (
	"bufio"
	"context"
	"io"
	"time"

	"github.com/csm-toolkit/csm/internal/system/overtime"
)

// bufferSize is the capacity of a pipe on Linux. It makes system calls rare,
// and still lets a long output notice soon that its context is done.
const bufferSize = 64 << 10

// patience is how long fill may outlast its context.
const patience = 200 * time.Millisecond

// Stream lets fill write to w through a buffer. Writes fail once ctx is done.
// If fill does not return soon after that, as when nobody reads a pipe, Stream returns without it.
func Stream(ctx context.Context, w io.Writer, fill func(io.Writer) error) error {
	done := make(chan error, 1)
	go func() { done <- stream(ctx, w, fill) }()
	err, returned := overtime.Await(ctx, patience, done)
	if !returned {
		return ctx.Err()
	}
	return err
}

func stream(ctx context.Context, w io.Writer, fill func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(contextWriter{ctx: ctx, w: w}, bufferSize)
	if err := fill(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	// Even if every write went through, fill may have stopped early because ctx is done.
	return ctx.Err()
}

// A contextWriter refuses to write once its context is done.
type contextWriter struct {
	ctx context.Context
	w   io.Writer
}

func (c contextWriter) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}
