package kernel

// A Codelet is the passes and the tail of one block. It checks their bounds and looks
// up their kernels once, as that is a fifth of the time of the shortest transforms.
type Codelet[T Word] struct {
	words                    int
	first                    firstKernel[T] // nil if the block is all tail
	firstWidth               int
	passes                   []codeletPass[T]
	forwardTail, inverseTail tailKernel[T]
	tailJ                    int
	forward, inverse         []Group
	p                        *params
}

type codeletPass[T Word] struct {
	Pass
	forward, inverse passKernel[T]
}

// NewCodelet returns that of block j, which is 0 or 1 and has so many words. The passes
// take whole rows and end at the tail. The first is on the block itself.
func (f *Field[T]) NewCodelet(order Order, words, j int, passes []Pass, forward, inverse []Group) Codelet[T] {
	r := Codelet[T]{words: words, tailJ: j * words >> f.k.tailLog, forward: forward, inverse: inverse, p: f.p}
	r.forwardTail, r.inverseTail = f.tails(order, words, r.tailJ, forward)
	f.checkTail(words, r.tailJ, inverse)
	for i, s := range passes {
		f.check(&s, words, forward)
		f.check(&s, words, inverse)
		if i == 0 {
			r.first, r.firstWidth = f.k.first[s.Layers][j], s.Width
		} else {
			r.passes = append(r.passes, codeletPass[T]{s, f.k.forward[s.Layers], f.k.inverse[s.Layers]})
		}
	}
	return r
}

// First is [Field.First] for the first pass. If there is none, it does no column.
func (r *Codelet[T]) First(dst, src []T) int {
	if r.first == nil {
		return 0
	}
	_, _ = dst[r.words-1], src[r.words-1]
	return r.first(dst, src, r.firstWidth, r.firstWidth, r.forward, r.p)
}

// Rest runs all that follows the first pass, from wide values to those of [Field.ForwardTail].
func (r *Codelet[T]) Rest(x []T) {
	x = x[:r.words:len(x)]
	for i := range r.passes {
		s := &r.passes[i]
		s.forward(x, s.Stride, s.Width, s.Blocks, s.J, r.forward, r.p)
	}
	r.forwardTail(x, r.tailJ, 0, r.forward, r.p)
}

// UndoRest undoes that on narrow values, if the order is Reversed.
func (r *Codelet[T]) UndoRest(x []T) {
	x = x[:r.words:len(x)]
	r.inverseTail(x, r.tailJ, 0, r.inverse, r.p)
	r.UndoPasses(x)
}

// UndoPasses is UndoRest after the tail.
func (r *Codelet[T]) UndoPasses(x []T) {
	x = x[:r.words:len(x)]
	for i := len(r.passes) - 1; i >= 0; i-- {
		s := &r.passes[i]
		s.inverse(x, s.Stride, s.Width, s.Blocks, s.J, r.inverse, r.p)
	}
}
