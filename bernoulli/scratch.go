package bernoulli

import (
	"github.com/kummer/kummer/internal/memory"
	"github.com/kummer/kummer/internal/planner"
)

// The horizontal DFTs have all the scratch. The other stages cut it up so:
//
//	│ buffers of worker 0 │ buffers of worker 1 │ … │ tiles of the vertical DFTs │
//
// Each stage names the buffers that it takes, at most [planner.Buffers].

type buffers struct{ memory.Stack }

func (job *computation) buffersOf(worker int) buffers {
	return buffers{job.scratch[worker*planner.StageWords:][:planner.StageWords]}
}

func (b *buffers) next() []uint32 { return memory.Take[uint32](&b.Stack, planner.BufferLen) }

func (job *computation) tileScratch() []uint64 { return job.scratch[job.Threads*planner.StageWords:] }
