// Package overtime gives work a moment to wind up once its context has ended, and no longer.
package overtime

import (
	"context"
	"time"
)

// Extend returns a context that ends a grace after ctx does. If ctx has ended
// already, the grace starts now. The caller must call cancel.
func Extend(ctx context.Context, grace time.Duration) (extended context.Context, cancel func()) {
	extended, cancel = context.WithCancel(context.WithoutCancel(ctx))
	go func() {
		defer cancel()
		Await(ctx, grace, extended.Done())
	}()
	return extended, cancel
}

// Await receives from done, unless nothing has come a grace after ctx ended.
// The sender must not count on being heard, so done needs a buffer, or to be closed.
func Await[T any](ctx context.Context, grace time.Duration, done <-chan T) (value T, arrived bool) {
	select {
	case value = <-done:
		return value, true
	case <-ctx.Done():
	}
	select {
	case value = <-done:
		return value, true
	case <-time.After(grace):
		return value, false
	}
}
