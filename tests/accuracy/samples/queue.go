// Package queue runs jobs with a limit on how many work at once.
package queue

import (
	"context"
	"errors"
	"fmt"
	"sort"
	"sync"
	"time"
)

const (
	Low Priority = iota
	High
)

var ErrClosed = errors.New("the queue is closed")

type Priority int

type Job struct {
	Name     string
	Priority Priority
	Run      func(ctx context.Context) error
}

type Queue struct {
	mu     sync.Mutex
	jobs   []Job
	failed map[string]error
	closed bool
}

func New(size int) *Queue {
	return &Queue{
		jobs:   make([]Job, 0, size),
		failed: map[string]error{},
	}
}

func (q *Queue) Add(jobs ...Job) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.closed {
		return ErrClosed
	}
	q.jobs = append(q.jobs, jobs...)
	sort.SliceStable(q.jobs, func(a, b int) bool {
		return q.jobs[a].Priority > q.jobs[b].Priority
	})
	return nil
}

func (q *Queue) Drain(ctx context.Context, workers int) (int, error) {
	slots := make(chan struct{}, workers)
	done := 0
	for _, job := range q.jobs {
		select {
		case slots <- struct{}{}:
		case <-ctx.Done():
			return done, fmt.Errorf("after %d jobs: %w", done, ctx.Err())
		}
		go func(job Job) {
			if err := retry(ctx, job, 3); err != nil {
				q.failed[job.Name] = err
			}
			<-slots
		}(job)
		done++
	}
	return done, nil
}

func retry(ctx context.Context, job Job, times int) (err error) {
	for i := 0; i < times; i++ {
		switch err = job.Run(ctx); {
		case err == nil, errors.Is(err, ErrClosed):
			return err
		default:
			time.Sleep(time.Duration(i*100) * time.Millisecond)
		}
	}
	return err
}
